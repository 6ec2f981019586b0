select sum(qty) from 'sales.parquet' where channel = 'Web';
