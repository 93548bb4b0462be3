export { cacheDir, installOnce } from './cache.js';
export { systemCommand } from './debian.js';
export { compileJava, mavenClassPath } from './java.js';
export { PASSWORD, type Postgres, startPostgres } from './postgres.js';
export { freePort, run, type RunOptions, type Service, startService, waitFor } from './processes.js';
export { pythonVenv, type Venv } from './python.js';
export { installSpark, LOOPBACK_CONF, type Spark, type SparkLine } from './spark.js';
