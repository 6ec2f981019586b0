create temp table totals as select date_trunc('month', sold) m, sum(amount) total from sales group by all;
select total from totals where m = '2022-03-01';
