/** A request to read a table or a query, as plain data. */
export interface PostgresSource {
  /** It may hold a password, so it is never shown. */
  readonly url: string;
  /** Exactly one of these two is present. */
  readonly table?: string;
  readonly query?: string;
  /** As text, which the server reads as the type that the query needs. */
  readonly params?: readonly (string | null)[];
  readonly partitionBy?: string;
  readonly numPartitions?: number;
  readonly columns?: readonly string[];
  readonly bigints?: boolean | readonly string[];
  readonly decimals?: 'string' | 'number';
  readonly timestamps?: 'date' | 'bigint';
}

/** A request to write a table, as plain data. */
export interface PostgresSink {
  readonly url: string;
  readonly table: string;
  readonly key?: readonly string[];
  readonly overwrite?: boolean;
  readonly round?: boolean;
}
