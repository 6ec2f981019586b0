create temp table zones as select i * 5 + 1 low, i % 7 as "zone" from range(20000) t(i) union all select 100001, 0;
create temp table totals as select "zone", sum(qty) total from sales asof join zones on account >= low group by all;
select total from totals where "zone" = 3;
