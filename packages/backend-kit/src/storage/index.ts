export { onProcessEnd } from './exit-hooks.js';
export { DatasetFiles, OutputFile, type StoredFile } from './output-file.js';
export { blockableTempFolder, TempFolder } from './temp-folder.js';
