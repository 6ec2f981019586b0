create temp table totals as select product, min(ticket) ticket, arg_min(qty, ticket) qty from sales group by all;
select ticket, qty from totals where product = 'P007';
