with recursive balances(holder, month, balance) as (
  select i, 0, i::double * 10 from range(1, 5001) t(i)
  union all
  select holder, month + 1, balance * 1.01 + month + 1 from balances where month < 120)
select sum(balance) from balances where month > 0;
