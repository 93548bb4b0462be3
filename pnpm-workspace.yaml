packages:
  - packages/*
  - apps/*
  - examples
  - scripts
  - interop
ignoredBuiltDependencies:
  - esbuild
  - msgpackr-extract
