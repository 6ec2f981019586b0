package workbench

import (
	"bytes"
	"context"
	"encoding/json"
	"io"
	"net/http"
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/v4lang/v4lang/internal/guest/focus"
	"github.com/v4lang/v4lang/internal/guest/intouch"
	"github.com/v4lang/v4lang/internal/model"
)

type object = map[string]any

// shop has a revenue of 40 + 90 + 40 + 1600 + 10, of which East has 130.
func shop() map[string]string {
	return map[string]string{
		"model.v4": `Set Strict
Load "customers.csv" As Customer
Load "sales.csv" As Sale
Link Sale To Customer On CustomerId
Rules "discounts.csv" For Sale Gives Discount
[Sale.. Net] {Sale.Qty * Sale.Price * (1 - Sale.Discount)}
[Revenue] Total(Sale.Net)
[Share] {[Revenue] % [Revenue | Region~]}
Show Revenue Share By Region
  Across UYear Title "Revenue" To "out.csv"
Audit Sale.Discount To "audit.csv"
`,
		"customers.csv": "CustomerId,Name,Region\n1,Ann,East\n2,Bo & <Co>,West\n",
		"sales.csv":     "Day,CustomerId,Qty,Price\n2024-03-05,1,4,10\n2025-03-09,1,10,10\n2025-04-01,2,5,10\n2025-05-01,2,200,10\n2025-06-01,9,1,10\n",
		"discounts.csv": "Region,Min Qty,Discount\n,,0\n,10,10%\nWest,,20%\n",
	}
}

// A bench is a server on a port of its own, and its folder.
type bench struct {
	testing.TB
	*Server
	dir    string
	client *http.Client
}

func serve(t testing.TB, files map[string]string, o Options) *bench {
	t.Helper()
	b := &bench{TB: t, dir: t.TempDir(), client: &http.Client{Transport: &http.Transport{MaxIdleConnsPerHost: 32}}}
	for name, content := range files {
		b.write(name, content)
	}
	if o.File == "" {
		o.File = "model.v4"
	}
	o.Dir, o.PollEvery = b.dir, 10*time.Millisecond
	o.Families = append(model.Families(), focus.Family, intouch.Family)
	var err error
	if b.Server, err = Listen(o); err != nil {
		t.Fatal(err)
	}
	ctx, stop := context.WithCancel(context.Background())
	ready, ended := make(chan struct{}), make(chan error)
	go func() { ended <- b.Serve(ctx, func() { close(ready) }) }()
	t.Cleanup(func() {
		stop()
		if err := <-ended; err != nil {
			t.Error(err)
		}
	})
	<-ready
	return b
}

// write replaces a file whole, so that the server never sees half of it.
func (b *bench) write(name, content string) {
	b.Helper()
	path := filepath.Join(b.dir, name)
	if err := os.MkdirAll(filepath.Dir(path), 0o777); err != nil {
		b.Fatal(err)
	}
	if err := os.WriteFile(path+"~", []byte(content), 0o666); err != nil {
		b.Fatal(err)
	}
	if err := os.Rename(path+"~", path); err != nil {
		b.Fatal(err)
	}
}

func (b *bench) do(r *http.Request) (status int, body []byte) {
	b.Helper()
	response, err := b.client.Do(r)
	if err == nil {
		defer response.Body.Close()
		body, err = io.ReadAll(response.Body)
	}
	if err != nil {
		b.Error(err)
		return 0, nil
	}
	return response.StatusCode, body
}

// request is a GET if it has no body. A string is the body itself.
func (b *bench) request(path string, body any) *http.Request {
	method, content := "POST", []byte(nil)
	switch body := body.(type) {
	case nil:
		method = "GET"
	case string:
		content = []byte(body)
	default:
		content, _ = json.Marshal(body)
	}
	r, err := http.NewRequest(method, b.Address()+path, bytes.NewReader(content))
	if err != nil {
		panic(err)
	}
	return r
}

func ask[Answer any](b *bench, name string, request any) (answer Answer) {
	b.Helper()
	status, body := b.do(b.request("api/"+name, request))
	if status != http.StatusOK {
		b.Errorf("%s %v: got %d %s", name, request, status, body)
	} else if err := json.Unmarshal(body, &answer); err != nil {
		b.Error(err)
	}
	return answer
}

func (b *bench) wantError(r *http.Request, status int, message string) {
	b.Helper()
	got, body := b.do(r)
	var answer struct{ Error problem }
	if err := json.Unmarshal(body, &answer); err != nil || got != status || !strings.Contains(answer.Error.Message, message) {
		b.Errorf("got %d %.300s, want %d with %q", got, body, status, message)
	}
}

type modelAnswer struct {
	versioned
	Loaded bool
	Error  *problem
	description
}

func (b *bench) model() modelAnswer { return ask[modelAnswer](b, "model", nil) }

// next waits for the version after one.
func (b *bench) next(version int) modelAnswer {
	b.Helper()
	if now := ask[versioned](b, "wait?version="+strconv.Itoa(version), nil); now.Version == version {
		b.Fatal("the model was not run again")
	}
	return b.model()
}

func (b *bench) wantValue(request object, want string) {
	b.Helper()
	if got := data(ask[valueAnswer](b, "value", request).Value); got != want {
		b.Errorf("%v: got %s, want %s", request, got, want)
	}
}

func data(values ...*value) string {
	texts := make([]string, len(values))
	for i, v := range values {
		if v != nil {
			texts[i] = v.Data
		}
	}
	return strings.Join(texts, " ")
}

// lines gives a table's rows as "keys: cells", and with a what-if "keys: cells / base / difference".
func lines(t showAnswer) string {
	var all []string
	for _, r := range t.Rows {
		var keys []string
		for _, k := range r.Keys {
			keys = append(keys, k.Text)
		}
		line := strings.Join(keys, " ") + ": " + data(r.Cells...)
		if r.Base != nil {
			line += " / " + data(r.Base...) + " / " + data(r.Difference...)
		}
		all = append(all, line)
	}
	return strings.Join(all, "; ")
}

func want[T comparable](t testing.TB, what string, got, want T) {
	t.Helper()
	if got != want {
		t.Errorf("%s:\n got %v\nwant %v", what, got, want)
	}
}

func jsonOf(x any) string {
	text, _ := json.Marshal(x)
	return string(text)
}
