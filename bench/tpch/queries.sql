-- An amount of money starts with a dollar sign. Two more words in capitals are replaced: see queries.go.
-- Each order is total, so that the systems give the same rows.

-- 1. Prices of what has been shipped
SELECT l_returnflag, l_linestatus, SUM(l_quantity), SUM(l_extendedprice), SUM(l_extendedprice * ($1 - l_discount)),
  SUM(l_extendedprice * ($1 - l_discount) * ($1 + l_tax)),
  AVG(l_quantity) IN_UNITS, AVG(l_extendedprice) IN_UNITS, AVG(l_discount) IN_UNITS, COUNT(*)
FROM lineitem WHERE l_shipdate <= DATE '1998-09-02'
GROUP BY l_returnflag, l_linestatus ORDER BY 1, 2;

-- 2. The cheapest supplier of some parts in a region
SELECT s_acctbal, s_name, n_name, p_partkey, p_mfgr, s_address, s_phone, s_comment
FROM part, supplier, partsupp, nation, region
WHERE p_size = 15 AND p_type LIKE '%BRASS' AND r_name = 'EUROPE'
  AND ps_partkey = p_partkey AND ps_suppkey = s_suppkey AND s_nationkey = n_nationkey AND n_regionkey = r_regionkey
  AND ps_supplycost = (
    SELECT MIN(ps_supplycost) FROM partsupp, supplier, nation, region
    WHERE r_name = 'EUROPE' AND ps_partkey = p_partkey AND ps_suppkey = s_suppkey AND s_nationkey = n_nationkey AND n_regionkey = r_regionkey)
ORDER BY s_acctbal DESC, n_name, s_name, p_partkey LIMIT 100;

-- 3. The most valuable orders not yet shipped
SELECT l_orderkey, SUM(l_extendedprice * ($1 - l_discount)) AS revenue, o_orderdate, o_shippriority
FROM customer, orders, lineitem
WHERE c_mktsegment = 'BUILDING' AND o_orderdate < DATE '1995-03-15' AND l_shipdate > DATE '1995-03-15'
  AND o_custkey = c_custkey AND l_orderkey = o_orderkey
GROUP BY l_orderkey, o_orderdate, o_shippriority ORDER BY revenue DESC, o_orderdate, l_orderkey LIMIT 10;

-- 4. Late orders by priority
SELECT o_orderpriority, COUNT(*) FROM orders
WHERE o_orderdate >= DATE '1993-07-01' AND o_orderdate < DATE '1993-10-01'
  AND EXISTS (SELECT 1 FROM lineitem WHERE l_orderkey = o_orderkey AND l_commitdate < l_receiptdate)
GROUP BY o_orderpriority ORDER BY 1;

-- 5. Revenue from suppliers in the customer's own nation
SELECT n_name, SUM(l_extendedprice * ($1 - l_discount)) AS revenue
FROM customer, orders, lineitem, supplier, nation, region
WHERE r_name = 'ASIA' AND o_orderdate >= DATE '1994-01-01' AND o_orderdate < DATE '1995-01-01'
  AND o_custkey = c_custkey AND l_orderkey = o_orderkey AND l_suppkey = s_suppkey AND c_nationkey = s_nationkey
  AND s_nationkey = n_nationkey AND n_regionkey = r_regionkey
GROUP BY n_name ORDER BY revenue DESC, n_name;

-- 6. What some discounts have cost
SELECT SUM(l_extendedprice * l_discount) FROM lineitem
WHERE l_shipdate >= DATE '1994-01-01' AND l_shipdate < DATE '1995-01-01' AND l_discount BETWEEN $0.05 AND $0.07 AND l_quantity < $24;

-- 7. Trade between two nations
SELECT seller, buyer, shipped, SUM(volume) FROM (
  SELECT n1.n_name AS seller, n2.n_name AS buyer, EXTRACT(YEAR FROM l_shipdate) AS shipped, l_extendedprice * ($1 - l_discount) AS volume
  FROM supplier, lineitem, orders, customer, nation n1, nation n2
  WHERE (n1.n_name = 'FRANCE' AND n2.n_name = 'GERMANY' OR n1.n_name = 'GERMANY' AND n2.n_name = 'FRANCE')
    AND l_shipdate BETWEEN DATE '1995-01-01' AND DATE '1996-12-31'
    AND l_suppkey = s_suppkey AND l_orderkey = o_orderkey AND o_custkey = c_custkey
    AND s_nationkey = n1.n_nationkey AND c_nationkey = n2.n_nationkey) trade
GROUP BY seller, buyer, shipped ORDER BY 1, 2, 3;

-- 8. A nation's share of a market
SELECT ordered, 1.0 * SUM(CASE WHEN seller = 'BRAZIL' THEN volume ELSE 0 END) / SUM(volume) FROM (
  SELECT EXTRACT(YEAR FROM o_orderdate) AS ordered, l_extendedprice * ($1 - l_discount) AS volume, n2.n_name AS seller
  FROM part, supplier, lineitem, orders, customer, nation n1, nation n2, region
  WHERE r_name = 'AMERICA' AND p_type = 'ECONOMY ANODIZED STEEL' AND o_orderdate BETWEEN DATE '1995-01-01' AND DATE '1996-12-31'
    AND l_partkey = p_partkey AND l_suppkey = s_suppkey AND l_orderkey = o_orderkey AND o_custkey = c_custkey
    AND c_nationkey = n1.n_nationkey AND n1.n_regionkey = r_regionkey AND s_nationkey = n2.n_nationkey) market
GROUP BY ordered ORDER BY 1;

-- 9. Profit on some parts, by nation and year
SELECT seller, ordered, SUM(gain) FROM (
  SELECT n_name AS seller, EXTRACT(YEAR FROM o_orderdate) AS ordered, l_extendedprice * ($1 - l_discount) - ps_supplycost * l_quantity AS gain
  FROM part, supplier, lineitem, partsupp, orders, nation
  WHERE p_name LIKE '%green%' AND l_suppkey = s_suppkey AND l_suppkey = ps_suppkey AND l_partkey = ps_partkey
    AND l_partkey = p_partkey AND l_orderkey = o_orderkey AND s_nationkey = n_nationkey) profit
GROUP BY seller, ordered ORDER BY 1, 2 DESC;

-- 10. The customers who have returned most
SELECT c_custkey, c_name, SUM(l_extendedprice * ($1 - l_discount)) AS revenue, c_acctbal, n_name, c_address, c_phone, c_comment
FROM customer, orders, lineitem, nation
WHERE l_returnflag = 'R' AND o_orderdate >= DATE '1993-10-01' AND o_orderdate < DATE '1994-01-01'
  AND o_custkey = c_custkey AND l_orderkey = o_orderkey AND c_nationkey = n_nationkey
GROUP BY c_custkey, c_name, c_acctbal, c_phone, n_name, c_address, c_comment ORDER BY revenue DESC, c_custkey LIMIT 20;

-- 11. The parts that make up much of a nation's stock
SELECT ps_partkey, SUM(ps_supplycost * ps_availqty) AS worth FROM partsupp, supplier, nation
WHERE n_name = 'GERMANY' AND ps_suppkey = s_suppkey AND s_nationkey = n_nationkey
GROUP BY ps_partkey
HAVING SUM(ps_supplycost * ps_availqty) > (
  SELECT SUM(ps_supplycost * ps_availqty) * FRACTION FROM partsupp, supplier, nation
  WHERE n_name = 'GERMANY' AND ps_suppkey = s_suppkey AND s_nationkey = n_nationkey)
ORDER BY worth DESC, ps_partkey;

-- 12. Late deliveries by mode of shipping
SELECT l_shipmode, SUM(CASE WHEN o_orderpriority = '1-URGENT' OR o_orderpriority = '2-HIGH' THEN 1 ELSE 0 END),
  SUM(CASE WHEN o_orderpriority <> '1-URGENT' AND o_orderpriority <> '2-HIGH' THEN 1 ELSE 0 END)
FROM orders, lineitem
WHERE l_shipmode IN ('MAIL', 'SHIP') AND l_commitdate < l_receiptdate AND l_shipdate < l_commitdate
  AND l_receiptdate >= DATE '1994-01-01' AND l_receiptdate < DATE '1995-01-01' AND l_orderkey = o_orderkey
GROUP BY l_shipmode ORDER BY 1;

-- 13. Customers by their number of orders
SELECT placed, COUNT(*) AS customers FROM (
  SELECT c_custkey, COUNT(o_orderkey) AS placed
  FROM customer LEFT JOIN orders ON o_custkey = c_custkey AND o_comment NOT LIKE '%special%requests%'
  GROUP BY c_custkey) counts
GROUP BY placed ORDER BY customers DESC, placed DESC;

-- 14. The share of promoted parts in a month
SELECT 100.0 * SUM(CASE WHEN p_type LIKE 'PROMO%' THEN l_extendedprice * ($1 - l_discount) ELSE 0 END) / SUM(l_extendedprice * ($1 - l_discount))
FROM lineitem, part
WHERE l_shipdate >= DATE '1995-09-01' AND l_shipdate < DATE '1995-10-01' AND l_partkey = p_partkey;

-- 15. The best supplier of a quarter
WITH revenue AS (
  SELECT l_suppkey AS seller, SUM(l_extendedprice * ($1 - l_discount)) AS total FROM lineitem
  WHERE l_shipdate >= DATE '1996-01-01' AND l_shipdate < DATE '1996-04-01' GROUP BY l_suppkey)
SELECT s_suppkey, s_name, s_address, s_phone, total FROM supplier, revenue
WHERE seller = s_suppkey AND total = (SELECT MAX(total) FROM revenue) ORDER BY 1;

-- 16. How many suppliers without complaints have some parts
SELECT p_brand, p_type, p_size, COUNT(DISTINCT ps_suppkey) AS suppliers FROM partsupp, part
WHERE p_brand <> 'Brand#45' AND p_type NOT LIKE 'MEDIUM POLISHED%' AND p_size IN (3, 9, 14, 19, 23, 36, 45, 49) AND ps_partkey = p_partkey
  AND ps_suppkey NOT IN (SELECT s_suppkey FROM supplier WHERE s_comment LIKE '%Customer%Complaints%')
GROUP BY p_brand, p_type, p_size ORDER BY suppliers DESC, 1, 2, 3;

-- 17. Yearly revenue from small quantities
SELECT SUM(l_extendedprice) IN_UNITS / 7.0 FROM lineitem, part
WHERE p_brand = 'Brand#23' AND p_container = 'MED BOX' AND l_partkey = p_partkey
  AND l_quantity < (SELECT 0.2 * AVG(l_quantity) FROM lineitem WHERE l_partkey = p_partkey);

-- 18. The largest orders
SELECT c_name, c_custkey, o_orderkey, o_orderdate, o_totalprice, SUM(l_quantity) FROM customer, orders, lineitem
WHERE o_orderkey IN (SELECT l_orderkey FROM lineitem GROUP BY l_orderkey HAVING SUM(l_quantity) > $300)
  AND o_custkey = c_custkey AND l_orderkey = o_orderkey
GROUP BY c_name, c_custkey, o_orderkey, o_orderdate, o_totalprice ORDER BY o_totalprice DESC, o_orderdate, o_orderkey LIMIT 100;

-- 19. Revenue from three kinds of parts, flown and delivered in person
SELECT SUM(l_extendedprice * ($1 - l_discount)) FROM lineitem, part
WHERE l_partkey = p_partkey AND l_shipmode IN ('AIR', 'AIR REG') AND l_shipinstruct = 'DELIVER IN PERSON' AND p_brand = 'Brand#12'
    AND p_container IN ('SM CASE', 'SM BOX', 'SM PACK', 'SM PKG') AND l_quantity BETWEEN $1 AND $11 AND p_size BETWEEN 1 AND 5
  OR l_partkey = p_partkey AND l_shipmode IN ('AIR', 'AIR REG') AND l_shipinstruct = 'DELIVER IN PERSON' AND p_brand = 'Brand#23'
    AND p_container IN ('MED BAG', 'MED BOX', 'MED PACK', 'MED PKG') AND l_quantity BETWEEN $10 AND $20 AND p_size BETWEEN 1 AND 10
  OR l_partkey = p_partkey AND l_shipmode IN ('AIR', 'AIR REG') AND l_shipinstruct = 'DELIVER IN PERSON' AND p_brand = 'Brand#34'
    AND p_container IN ('LG CASE', 'LG BOX', 'LG PACK', 'LG PKG') AND l_quantity BETWEEN $20 AND $30 AND p_size BETWEEN 1 AND 15;

-- 20. Suppliers with too much of some parts
SELECT s_name, s_address FROM supplier, nation
WHERE n_name = 'CANADA' AND s_nationkey = n_nationkey AND s_suppkey IN (
  SELECT ps_suppkey FROM partsupp
  WHERE ps_partkey IN (SELECT p_partkey FROM part WHERE p_name LIKE 'forest%') AND ps_availqty > (
    SELECT 0.5 * SUM(l_quantity) IN_UNITS FROM lineitem
    WHERE l_partkey = ps_partkey AND l_suppkey = ps_suppkey AND l_shipdate >= DATE '1994-01-01' AND l_shipdate < DATE '1995-01-01'))
ORDER BY 1;

-- 21. Suppliers who alone have kept an order waiting
SELECT s_name, COUNT(*) AS waits FROM supplier, lineitem l1, orders, nation
WHERE n_name = 'SAUDI ARABIA' AND o_orderstatus = 'F' AND l1.l_receiptdate > l1.l_commitdate
  AND l1.l_suppkey = s_suppkey AND l1.l_orderkey = o_orderkey AND s_nationkey = n_nationkey
  AND EXISTS (SELECT 1 FROM lineitem l2 WHERE l2.l_orderkey = l1.l_orderkey AND l2.l_suppkey <> l1.l_suppkey)
  AND NOT EXISTS (SELECT 1 FROM lineitem l3 WHERE l3.l_orderkey = l1.l_orderkey AND l3.l_suppkey <> l1.l_suppkey AND l3.l_receiptdate > l3.l_commitdate)
GROUP BY s_name ORDER BY waits DESC, s_name LIMIT 100;

-- 22. Rich customers who have never ordered
SELECT code, COUNT(*), SUM(c_acctbal) FROM (
  SELECT SUBSTR(c_phone, 1, 2) AS code, c_acctbal FROM customer
  WHERE SUBSTR(c_phone, 1, 2) IN ('13', '17', '18', '23', '29', '30', '31')
    AND c_acctbal > (SELECT AVG(c_acctbal) FROM customer WHERE c_acctbal > $0 AND SUBSTR(c_phone, 1, 2) IN ('13', '17', '18', '23', '29', '30', '31'))
    AND NOT EXISTS (SELECT 1 FROM orders WHERE o_custkey = c_custkey)) idle
GROUP BY code ORDER BY 1;
