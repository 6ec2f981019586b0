create temp table totals as select ticket, sum(amount) total from sales group by all;
select (select count(*) from totals), total from totals where ticket = 1000000007;
