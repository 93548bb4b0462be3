packages:
  - packages/*
  - apps/*
  - examples
  - interop
ignoredBuiltDependencies:
  - esbuild
  - msgpackr-extract
