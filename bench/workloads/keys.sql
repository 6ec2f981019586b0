create temp table totals as select product, store, channel, sum(qty) total from sales group by all;
select coalesce(max(total), 0) from totals where product = 'P007' and store = 12 and channel = 'Web';
