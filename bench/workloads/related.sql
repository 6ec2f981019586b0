create temp table totals as select region, sum(amount) total from sales join customers using (account) group by all;
select total from totals where region = 'North';
