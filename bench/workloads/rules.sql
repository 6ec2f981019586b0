create temp table rules as from 'discounts.csv';
select sum(amount * (1 - coalesce(large.discount, usual.discount, 0)))
from sales
left join (from rules where store is not null) large on large.product = sales.product and large.store = sales.store and qty >= large."Qty From"
left join (from rules where store is null) usual on usual.product = sales.product;
