create temp table totals as select store, sum(qty) total from sales group by all;
select (select count(*) from sales), total from totals where store = 12;
