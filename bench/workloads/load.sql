create table customers as from 'customers.csv';
create table sales as from 'sales.csv';
select count(*) from sales;
