select ticket from sales order by ticket desc limit 10;
