export { openSplit, type OpenSplit } from './formats/open-split.js';
export type { ColumnInfo, ColumnRequest, Request } from './read/request.js';
export type { Split } from './read/splits.js';
export type { JoinKeys } from './read/input-file.js';
export * from './memo/index.js';
export { classesByName } from './object/file-classes.js';
export { placeIn, type Place, type PlacedFile } from './read/places.js';
export { recordAt } from './formats/record-at.js';
