create temp table totals as select store, sum(greatest(sqrt(amount * qty), 50)) total from sales group by all;
select total from totals where store = 12;
