create temp table totals as select store, avg(coalesce(rebate, 0)) mean from sales group by all;
select mean from totals where store = 12;
