CREATE TABLE customers (id integer PRIMARY KEY, country text NOT NULL);

CREATE TABLE daily_sales (
  day date,
  country text,
  orders integer NOT NULL,
  revenue numeric(12, 2) NOT NULL,
  PRIMARY KEY (day, country)
);

INSERT INTO customers VALUES (1, 'Nigeria'), (2, 'Norway'), (3, 'Norway'), (4, 'Peru');
