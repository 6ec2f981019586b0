select sum(amount) from sales join customers using (account) where region = 'North';
