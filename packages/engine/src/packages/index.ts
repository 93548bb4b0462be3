// Carries installed npm packages to machines that do not have them.
export { PackageCache } from './cache.js';
export { PackageCollector, type CollectedPackage, type PackageSummary } from './collector.js';
