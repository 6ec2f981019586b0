select sum(a), sum(b), sum(c) from (
  select region, year(sold), sum(amount) a, median(amount) b, count(distinct account) c from sales join customers using (account) group by all);
