export * from '@tsrdd/conformance';
