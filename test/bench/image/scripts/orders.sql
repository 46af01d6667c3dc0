-- Fills, indexes, changes and queries a shop's tables. @orders is their size.
CREATE TABLE customers (id INTEGER PRIMARY KEY, name TEXT, region INTEGER);
CREATE TABLE orders (id INTEGER PRIMARY KEY, customer INTEGER, cents INTEGER, note TEXT);
INSERT INTO customers SELECT value, printf('customer %x', value * 40503 % 65521), value % 17
  FROM generate_series(1, @orders / 10);
INSERT INTO orders SELECT value, 1 + value * 7919 % (@orders / 10), value * 104729 % 50000, hex(value * value)
  FROM generate_series(1, @orders);
CREATE INDEX orders_by_customer ON orders (customer, cents);
UPDATE orders SET cents = cents * 9 / 10 WHERE id % 7 = 0;
DELETE FROM orders WHERE note LIKE '%3737%';
SELECT region, count(*), sum(cents) FROM orders JOIN customers ON customers.id = customer
  GROUP BY region ORDER BY 3 DESC, 1 LIMIT 1;
SELECT name, sum(cents) FROM customers JOIN orders ON customers.id = customer GROUP BY name ORDER BY 2 DESC, 1 LIMIT 1;
SELECT count(DISTINCT substr(note, -8)) FROM orders;
