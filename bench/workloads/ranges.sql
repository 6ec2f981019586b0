create temp table rates as select i * 10 low, i * 0.001::double rate from range(200) t(i);
create temp table totals as select channel, sum(amount * rate) total from sales asof join rates on amount >= low group by all;
select total from totals where channel = 'Web';
