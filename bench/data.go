package main

import (
	"bufio"
	"fmt"
	"io"
	"math/rand/v2"
	"os"
	"path/filepath"
	"time"

	"github.com/v4lang/v4lang/internal/sys/atomicfile"
)

var (
	regions  = []string{"North", "South", "East", "West", "Centre", "Islands", "Coast", "Hills"}
	channels = []string{"Web", "Shop", "Phone", "Agent"}
)

// writeData makes the files for that many sales, unless they are there. The same number always gives the same data.
func writeData(folder string, rows int) error {
	customers := max(rows/100, 1)
	for name, write := range map[string]func(w io.Writer, random *rand.Rand){
		"customers.csv": func(w io.Writer, random *rand.Rand) { writeCustomers(w, random, customers) },
		"sales.csv":     func(w io.Writer, random *rand.Rand) { writeSales(w, random, rows, customers) },
	} {
		path := filepath.Join(folder, name)
		if _, err := os.Stat(path); err == nil {
			continue
		}
		err := atomicfile.Write(path, func(file io.Writer) error {
			w := bufio.NewWriterSize(file, 1<<20)
			write(w, rand.New(rand.NewPCG(1, uint64(len(name)))))
			return w.Flush()
		})
		if err != nil {
			return err
		}
	}
	return nil
}

func writeCustomers(w io.Writer, random *rand.Rand, customers int) {
	fmt.Fprintln(w, "Account,Region")
	for i := range customers {
		fmt.Fprintf(w, "%d,%s\n", i+1, regions[i*random.IntN(9)%len(regions)])
	}
}

// writeSales gives five years of sales. One ticket in twenty repeats the one before, and one rebate in three is empty.
func writeSales(w io.Writer, random *rand.Rand, rows, customers int) {
	var days []string
	for day := time.Date(2020, 1, 1, 0, 0, 0, 0, time.UTC); day.Year() < 2025; day = day.AddDate(0, 0, 1) {
		days = append(days, day.Format(time.DateOnly))
	}
	fmt.Fprintln(w, "Ticket,Sold,Account,Product,Store,Channel,Qty,Amount,Rebate")
	ticket := int64(1_000_000_007)
	for i := range rows {
		if i > 0 && random.IntN(20) > 0 {
			ticket = random.Int64N(1 << 40)
		}
		rebate := ""
		if random.IntN(3) > 0 {
			rebate = fmt.Sprint(random.IntN(30))
		}
		fmt.Fprintf(w, "%d,%s,%d,P%03d,%d,%s,%d,%d.%02d,%s\n", ticket, days[random.IntN(len(days))], 1+random.IntN(customers),
			random.IntN(500), 1+random.IntN(60), channels[random.IntN(len(channels))], 1+random.IntN(40), random.IntN(2000), random.IntN(100), rebate)
	}
}
