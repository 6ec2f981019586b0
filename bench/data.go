package main

import (
	"bufio"
	"fmt"
	"io"
	"iter"
	"math/rand/v2"
	"os"
	"path/filepath"
	"time"

	"github.com/parquet-go/parquet-go"

	"github.com/v4lang/v4lang/internal/sys/atomicfile"
)

var (
	regions  = []string{"North", "South", "East", "West", "Centre", "Islands", "Coast", "Hills"}
	channels = []string{"Web", "Shop", "Phone", "Agent"}
)

// writeData makes the files for that many sales, unless they are there. The same number always gives the same data.
func writeData(folder string, rows int) error {
	customers := max(rows/100, 1)
	text := func(write func(w io.Writer)) func(io.Writer) error {
		return func(file io.Writer) error {
			w := bufio.NewWriterSize(file, 1<<20)
			write(w)
			return w.Flush()
		}
	}
	for name, write := range map[string]func(io.Writer) error{
		"customers.csv": text(func(w io.Writer) { writeCustomers(w, customers) }),
		"discounts.csv": text(writeDiscounts),
		"sales.csv":     text(func(w io.Writer) { writeSales(w, sales(rows, customers)) }),
		"sales.parquet": func(w io.Writer) error { return writeParquet(w, sales(rows, customers)) },
	} {
		path := filepath.Join(folder, name)
		if _, err := os.Stat(path); err == nil {
			continue
		}
		if err := atomicfile.Write(path, write); err != nil {
			return err
		}
	}
	return nil
}

func writeCustomers(w io.Writer, customers int) {
	random := rand.New(rand.NewPCG(1, 13))
	fmt.Fprintln(w, "Account,Region")
	for i := range customers {
		fmt.Fprintf(w, "%d,%s\n", i+1, regions[i*random.IntN(9)%len(regions)])
	}
}

// writeDiscounts gives 10,501 rules: a default, one for each product, and a better one for large sales of it in some stores.
func writeDiscounts(w io.Writer) {
	fmt.Fprintln(w, "Product,Store,Qty From,Discount\n,,,0")
	for product := range 500 {
		fmt.Fprintf(w, "P%03d,,,0.0%d\n", product, product%5)
		for store := 1; store <= 20; store++ {
			fmt.Fprintf(w, "P%03d,%d,%d,0.1%d\n", product, store, 10+store, (product+store)%10)
		}
	}
}

type sale struct {
	Ticket  int64
	Sold    int32 `parquet:",date"`
	Account int32
	Product string `parquet:",dict"`
	Store   int32  `parquet:",dict"`
	Channel string `parquet:",dict"`
	Qty     int32  `parquet:",dict"`
	Cents   int64  `parquet:"Amount,decimal(2:12)"`
	Rebate  *int32 `parquet:",optional,dict"`
}

// sales gives five years of sales. One ticket in twenty repeats the one before, and one rebate in three is empty.
func sales(rows, customers int) iter.Seq[sale] {
	const firstDay, days = 18262, 1827 // from 1 January 2020
	return func(yield func(sale) bool) {
		random := rand.New(rand.NewPCG(1, 9))
		s := sale{Ticket: 1_000_000_007}
		for i := range rows {
			if i > 0 && random.IntN(20) > 0 {
				s.Ticket = random.Int64N(1 << 40)
			}
			s.Rebate = nil
			if random.IntN(3) > 0 {
				s.Rebate = new(random.Int32N(30))
			}
			s.Sold = firstDay + random.Int32N(days)
			s.Account = 1 + random.Int32N(int32(customers))
			s.Product = fmt.Sprintf("P%03d", random.IntN(500))
			s.Store = 1 + random.Int32N(60)
			s.Channel = channels[random.IntN(len(channels))]
			s.Qty = 1 + random.Int32N(40)
			s.Cents = random.Int64N(200_000)
			if !yield(s) {
				return
			}
		}
	}
}

func writeSales(w io.Writer, all iter.Seq[sale]) {
	fmt.Fprintln(w, "Ticket,Sold,Account,Product,Store,Channel,Qty,Amount,Rebate")
	for s := range all {
		rebate := ""
		if s.Rebate != nil {
			rebate = fmt.Sprint(*s.Rebate)
		}
		day := time.Unix(0, 0).UTC().AddDate(0, 0, int(s.Sold)).Format(time.DateOnly)
		fmt.Fprintf(w, "%d,%s,%d,%s,%d,%s,%d,%d.%02d,%s\n", s.Ticket, day, s.Account, s.Product, s.Store, s.Channel, s.Qty, s.Cents/100, s.Cents%100, rebate)
	}
}

func writeParquet(file io.Writer, all iter.Seq[sale]) error {
	w := parquet.NewGenericWriter[sale](file, parquet.MaxRowsPerRowGroup(1<<17), parquet.Compression(&parquet.Snappy))
	for s := range all {
		if _, err := w.Write([]sale{s}); err != nil {
			return err
		}
	}
	return w.Close()
}
