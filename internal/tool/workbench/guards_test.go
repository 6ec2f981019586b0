package workbench

import (
	"context"
	"fmt"
	"net/http"
	"net/http/httptest"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"
)

func TestWhoMayAsk(t *testing.T) {
	b := serve(t, shop(), Options{})
	for _, path := range []string{"", "api/model"} {
		for _, token := range []string{"", "/wrong", "/" + b.token[1:]} {
			r := b.request(path, nil)
			r.URL.Path = token + "/" + path
			b.wantError(r, 403, "the token is missing or wrong")
		}
		for _, host := range []string{"other.example:" + b.port, "127.0.0.1", "localhost.other.example:" + b.port} {
			r := b.request(path, nil)
			r.Host = host // only the header: the request still goes to the test's own server
			b.wantError(r, 403, "the Host is not this server's")
		}
		for _, origin := range []string{"http://other.example", "null", "http://127.0.0.1"} {
			r := b.request(path, nil)
			r.Header.Set("Origin", origin)
			b.wantError(r, 403, "the Origin is another site")
		}
		r := b.request(path, nil)
		r.Host = "localhost:" + b.port
		r.Header.Set("Origin", "http://"+r.Host)
		status, _ := b.do(r)
		want(t, "its own page", status, 200)
	}
	b.wantError(b.request("api/show", nil), 405, "takes POST")
	b.wantError(b.request("model.v4", nil), 404, "there is nothing at model.v4")
	b.wantError(b.request("api/value", object{"name": "Revenue", "version": 7}), 409, "the model has changed")
}

func TestPageHasAStrictPolicy(t *testing.T) {
	b := serve(t, shop(), Options{})
	response, err := b.client.Get(strings.TrimSuffix(b.Address(), "/"))
	if err != nil {
		t.Fatal(err)
	}
	defer response.Body.Close()
	want(t, "type", response.Header.Get("Content-Type"), "text/html; charset=utf-8")
	if policy := response.Header.Get("Content-Security-Policy"); !strings.HasPrefix(policy, "default-src 'none'; script-src 'self';") || strings.Contains(policy, "unsafe") {
		t.Errorf("got the policy %s", policy)
	}
}

func TestRequestsReachNothing(t *testing.T) {
	outside := httptest.NewServer(http.HandlerFunc(func(http.ResponseWriter, *http.Request) { t.Error("a request has reached the network") }))
	defer outside.Close()
	b := serve(t, shop(), Options{})
	made := filepath.ToSlash(filepath.Join(b.dir, "made.txt"))
	sales := filepath.ToSlash(filepath.Join(b.dir, "sales.csv"))
	for command, message := range map[string]string{
		`Show Revenue To "` + made + `"`:                 "leave out To and As",
		`Show Revenue As Kept`:                           "leave out To and As",
		`Load "sales.csv" As More`:                       "want a Show command",
		`Show Revenue; Eval Echo(1) >"` + made + `"`:     "want the end of the Show",
		"Show Revenue\nEval Echo(1)":                     "want the end of the Show",
		`Show Output(Create::"` + made + `")`:            "using files is not allowed",
		`Show OSFile("` + sales + `" Bytes?),0`:          "using files is not allowed",
		`Show EvalCmd("Load \"` + sales + `\" As More")`: "using files is not allowed",
		`Show EvalCmd("Include \"model.v4\"")`:           "using files is not allowed",
		`Show Revenue Title Spawn("echo hello")`:         "using processes is not allowed",
		`Show HTTP("` + outside.URL + `")`:               "using the network is not allowed",
	} {
		b.wantError(b.request("api/show", object{"command": command}), 400, message)
		b.wantValue(object{"name": "Revenue"}, "1780")
	}
	if _, err := os.Stat(made); err == nil {
		t.Error("a request has made a file")
	}
	t.Setenv("V4_TEST_HIDDEN", "hush")
	if _, body := b.do(b.request("api/show", object{"command": `Show V4(Logical::"V4_TEST_HIDDEN")`})); strings.Contains(string(body), "hush") {
		t.Errorf("a request has read the environment: %s", body)
	}
}

func TestRequestsChangeNothing(t *testing.T) {
	b := serve(t, shop(), Options{})
	for i, effect := range []string{
		`BindQE([Revenue] 5)`, `EvalCmd("[Revenue] 5")`, `Context(Region:East)`, `AggDel(Sale:1)`, `SSDim(Dim:Num Mask::"0.000")`,
	} {
		ask[showAnswer](b, "show", object{"command": "Show X=" + effect})
		table := ask[showAnswer](b, "show", object{"command": fmt.Sprintf("Show Revenue Title \"%d\"", i)})
		want(t, effect, table.Rows[0].Cells[0].Text, "1,780")
	}
}

const endless = `Show Enum(Int:1..1000000000000 @Int*)`

func TestLimits(t *testing.T) {
	b := serve(t, shop(), Options{Timeout: time.Second, MostCells: 10})
	for _, each := range []struct {
		name    string
		request object
		status  int
		message string
	}{
		{"show", object{"command": endless}, 503, "run out of time, which is 1s"},
		{"show", object{"command": "Show Sale"}, 413, "more than 10 cells"},
		{"show", object{"command": "Show Revenue By Int:1..1000"}, 413, "more than 10 cells"},
		{"show", object{"command": "Show Revenue", "limit": 5001}, 413, "at most 5000 rows"},
		{"show", object{"command": "Show Revenue", "offset": -1}, 400, "cannot be negative"},
		{"show", object{"command": strings.Repeat(" ", mostBodyBytes)}, 413, "larger than 1048576 bytes"},
		{"why", object{"command": "Show Revenue", "depth": 51}, 413, "depth is at most 50"},
	} {
		b.wantError(b.request("api/"+each.name, each.request), each.status, each.message)
		b.wantValue(object{"name": "Revenue"}, "1780")
	}
}

func TestRequestStopsWhenItsCallerGoes(t *testing.T) {
	b := serve(t, shop(), Options{Timeout: time.Hour})
	now, _ := b.current()
	awaitSessions := func(n int) {
		for len(now.good.lent) != n {
			time.Sleep(time.Millisecond)
		}
	}
	ctx, leave := context.WithCancel(t.Context())
	go func() {
		awaitSessions(1)
		b.wantValue(object{"name": "Revenue"}, "1780") // beside it
		leave()
	}()
	if response, err := b.client.Do(b.request("api/show", object{"command": endless}).WithContext(ctx)); err == nil {
		response.Body.Close()
		t.Fatal("the request has ended by itself")
	}
	awaitSessions(0)
}
