// Package database talks to SQLite, PostgreSQL, MySQL and SQL Server in one way: one statement a
// call, ? for each parameter, and values of the same few kinds whatever the driver. It knows nothing of points.
//
//	address.go     where a database is, and keeping its password out of sight
//	conn.go        a connection and its statements; transaction.go keeps them together
//	statement.go   finding the parameters and the end of a statement
//	value.go       values and columns; rows.go reads them
//	dialect.go     what each kind of database supplies: sqlite.go, postgres.go, mysql.go, sqlserver.go
//	catalog.go     lists of tables and columns
//	load.go        a query as a source for Load
package database
