create temp table totals as select product, sum(amount * case when channel = 'Web' then 0.4 when store <= 10 then 0.25 else 0.3 end::double) total from sales group by all;
select total from totals where product = 'P007';
