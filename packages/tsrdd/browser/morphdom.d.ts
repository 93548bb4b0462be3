// The server gives the library's own module this name.
import type library from 'morphdom';

declare const morphdom: typeof library.default;
export default morphdom;
