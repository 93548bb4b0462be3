/** Ceilings that turn runaway input into a prompt error. Sizes are in bytes. */
export interface Limits {
  /** One encoded record. */
  readonly maxRecordSize: number;
  /** One line or row of a text format. */
  readonly maxLineLength: number;
  /** Levels of arrays and objects in one record. */
  readonly maxDepth: number;
  /** The values that one function captures. Broadcasts are exempt. */
  readonly maxClosureSize: number;
  /** Everything that one action returns to the driver. */
  readonly maxResultSize: number;
}

/** Where `s3://` and `s3a://` paths lead. Credentials come from the AWS SDK's own sources, on each machine. */
export interface S3Settings {
  /** The URL of a store other than Amazon's. */
  readonly endpoint?: string;
  readonly region?: string;
  /** Puts the bucket in the URL's path instead of its host name. True by default when there is an `endpoint`. */
  readonly forcePathStyle?: boolean;
  /** Sends unsigned requests, as public buckets take, and looks for no credentials. */
  readonly anonymous?: boolean;
}

/** Where `hdfs://` paths lead. */
export interface HdfsSettings {
  /** The namenode's HTTP address, such as `http://namenode:9870`. Several, between commas, fail over to each other. */
  readonly httpAddress?: string;
  /** Whom to act as, under simple authentication. */
  readonly user?: string;
  /** For a secured cluster, in its URL-safe form. It is sent to workers. */
  readonly delegationToken?: string;
}

/** How the `spark` backend starts its application. docs/spark-backend.md has the details. */
export interface SparkSettings {
  /** Spark's folder. By default `SPARK_HOME`, or else `spark-submit` is looked for on PATH. */
  readonly home?: string;
  /** As for `spark-submit --master`. By default Spark's own setting, or else `local[workers]`. */
  readonly master?: string;
  /** Spark's properties, as for `spark-submit --conf`. */
  readonly conf?: Readonly<Record<string, string | number | boolean>>;
  /** Node on the executors: a command on their PATH, an absolute path, or a path inside a shipped archive. */
  readonly node?: string;
  /** Milliseconds to wait for the cluster to accept the application. */
  readonly startTimeout?: number;
  /** Shows Spark's own log on stderr. */
  readonly verbose?: boolean;
}

/** A context's options after defaults, the config file and the environment are applied. */
export interface Settings extends Limits {
  /** Threads, or local executor processes. */
  readonly workers: number;
  /** The default partition count of sources. */
  readonly parallelism: number;
  /** Bytes that each worker may hold before it spills to disk. */
  readonly memory: number;
  readonly maxTaskAttempts: number;
  readonly retryUserErrors: boolean;
  readonly speculation: boolean;
  /** Milliseconds that a job waits while there is no worker before it fails. */
  readonly workerTimeout: number;
  readonly tempDir: string;
  /** On `sync`, calls the program's own functions instead of copies, so that breakpoints work. */
  readonly debug: boolean;
  /** False runs every function as written, on whole records. True optimises even for small inputs. */
  readonly optimize?: boolean;
  /** False keeps records and keys out of messages, the page and the report. */
  readonly showRecords?: boolean;
  /** A folder, on any store, that keeps what tasks finish, for later runs to reuse. */
  readonly resume?: string;
  /** The most bytes that it holds. 10 GB by default. */
  readonly resumeSize?: number;
  /** Environment variables that tasks see on every backend: names, for the driver's values, or names and values. */
  readonly forwardEnv?: readonly string[] | Readonly<Record<string, string | undefined>>;
  readonly executors: readonly string[];
  readonly token?: string;
  readonly s3?: S3Settings;
  readonly hdfs?: HdfsSettings;
  /** Milliseconds for which a failing request to S3, HDFS or a web server is tried again. A minute by default. */
  readonly retryTimeout?: number;
  /** Milliseconds of silence after which such a request counts as failed. 30 seconds by default. */
  readonly stallTimeout?: number;
  /** Milliseconds without a sign of life after which another job may take over a commit. A minute by default. */
  readonly leaseTimeout?: number;
  /** A PEM file of the authorities that sign executors' certificates, in place of the public ones. */
  readonly tlsCa?: string;
  /** Allows `ws://` to executors that are not on loopback. */
  readonly allowPlainWs?: boolean;
  /** Milliseconds of silence after which an executor counts as lost. */
  readonly heartbeatTimeout?: number;
  readonly spark?: SparkSettings;
  /** Passed unchecked to a third-party backend. */
  readonly backendOptions: Readonly<Record<string, unknown>>;
}
