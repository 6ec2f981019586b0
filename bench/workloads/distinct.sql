create temp table totals as select store, count(distinct account) buyers from sales group by all;
select buyers from totals where store = 12;
