package report

import "testing"

func TestNewerFunctionsGetTheirPrefix(t *testing.T) {
	for typed, want := range map[string]string{
		`SUM(B2:B9)+DAYS360(A1,A2)`:                    `SUM(B2:B9)+DAYS360(A1,A2)`,
		`ifna(XLOOKUP(A1,B:B,C:C),STDEV.S(C1:C9))`:     `_xlfn.IFNA(_xlfn.XLOOKUP(A1,B:B,C:C),_xlfn.STDEV.S(C1:C9))`,
		`SUM(FILTER(A:A,B:B>0))`:                       `SUM(_xlfn._xlws.FILTER(A:A,B:B>0))`,
		`CONCAT("a ""IFS(",'Days(1)'!A1,T[Map(x)])`:    `_xlfn.CONCAT("a ""IFS(",'Days(1)'!A1,T[Map(x)])`,
		`_xlfn.IFS(A1,Days)`:                           `_xlfn.IFS(A1,Days)`,
		`LET(net, A1, v, {1,2}, SUM(v)*Net)+net`:       `_xlfn.LET(_xlpm.net, A1, _xlpm.v, {1,2}, SUM(_xlpm.v)*_xlpm.Net)+net`,
		`REDUCE(0,A1:A3,LAMBDA(sofar,x,sofar+x!A1*x))`: `_xlfn.REDUCE(0,A1:A3,_xlfn.LAMBDA(_xlpm.sofar,_xlpm.x,_xlpm.sofar+x!A1*_xlpm.x))`,
		`))IFS("`: `))_xlfn.IFS("`,
	} {
		b := string(appendContent(nil, &Cell{Extra: &Extra{Formula: typed}}, false))
		wantAll(t, b, "<f>"+string(appendEscaped(nil, want))+"</f>")
	}
}
