package report

import (
	"regexp"
	"slices"
	"strings"
	"sync"
)

// functionPrefixes gives what a workbook stores before the name of each function that came after Excel 2007
// ([MS-XLSX] 2.2.2 calls them future functions). Without it, Excel shows #NAME?.
var functionPrefixes = sync.OnceValue(func() map[string]string {
	prefixes := map[string]string{"FILTER": "_xlfn._xlws.", "SORT": "_xlfn._xlws."}
	for name := range strings.FieldsSeq(`ACOT ACOTH AGGREGATE ANCHORARRAY ARABIC ARRAYTOTEXT BASE BETA.DIST BETA.INV BINOM.DIST
		BINOM.DIST.RANGE BINOM.INV BITAND BITLSHIFT BITOR BITRSHIFT BITXOR BYCOL BYROW CEILING.MATH CEILING.PRECISE CHISQ.DIST
		CHISQ.DIST.RT CHISQ.INV CHISQ.INV.RT CHISQ.TEST CHOOSECOLS CHOOSEROWS COMBINA CONCAT CONFIDENCE.NORM CONFIDENCE.T COT COTH
		COVARIANCE.P COVARIANCE.S CSC CSCH DAYS DECIMAL DROP ENCODEURL ERF.PRECISE ERFC.PRECISE EXPAND EXPON.DIST F.DIST F.DIST.RT F.INV
		F.INV.RT F.TEST FIELDVALUE FILTERXML FLOOR.MATH FLOOR.PRECISE FORECAST.ETS FORECAST.ETS.CONFINT FORECAST.ETS.SEASONALITY
		FORECAST.ETS.STAT FORECAST.LINEAR FORMULATEXT GAMMA GAMMA.DIST GAMMA.INV GAMMALN.PRECISE GAUSS GROUPBY HSTACK HYPGEOM.DIST
		IFNA IFS IMAGE IMCOSH IMCOT IMCSC IMCSCH IMSEC IMSECH IMSINH IMTAN ISFORMULA ISOMITTED ISOWEEKNUM LAMBDA LET LOGNORM.DIST
		LOGNORM.INV MAKEARRAY MAP MAXIFS MINIFS MODE.MULT MODE.SNGL MUNIT NEGBINOM.DIST NORM.DIST NORM.INV NORM.S.DIST NORM.S.INV
		NUMBERVALUE PDURATION PERCENTILE.EXC PERCENTILE.INC PERCENTOF PERCENTRANK.EXC PERCENTRANK.INC PERMUTATIONA PHI PIVOTBY
		POISSON.DIST QUARTILE.EXC QUARTILE.INC QUERYSTRING RANDARRAY RANK.AVG RANK.EQ REDUCE REGEXEXTRACT REGEXREPLACE REGEXTEST RRI SCAN
		SEC SECH SEQUENCE SHEET SHEETS SINGLE SKEW.P SORTBY STDEV.P STDEV.S STOCKHISTORY SWITCH T.DIST T.DIST.2T T.DIST.RT T.INV T.INV.2T
		T.TEST TAKE TEXTAFTER TEXTBEFORE TEXTJOIN TEXTSPLIT TOCOL TOROW TRIMRANGE UNICHAR UNICODE UNIQUE VALUETOTEXT VAR.P VAR.S VSTACK
		WEBSERVICE WEIBULL.DIST WRAPCOLS WRAPROWS XLOOKUP XMATCH XOR Z.TEST`) {
		prefixes[name] = "_xlfn."
	}
	return prefixes
})

// formulaToken matches a text, a sheet's quoted name, a table's column, a constant array, a word, or any other character.
var formulaToken = regexp.MustCompile(`(?s)"[^"]*"|'[^']*'|\[[^\]]*\]|\{(?:"[^"]*"|[^}])*\}|[\pL\pN_.$]+|.`)

// A formulaCall is a pair of parentheses that is open.
type formulaCall struct {
	function string
	argument int      // from 0
	names    []string // that it has declared, as LET and LAMBDA do
}

func (c *formulaCall) declares() bool {
	return c.function == "LAMBDA" || c.function == "LET" && c.argument%2 == 0
}

// storedFormula returns a formula, as one types it, in the form in which a workbook stores it.
func storedFormula(formula string) string {
	var out strings.Builder
	var previous string
	calls := []formulaCall{{}}
	tokens := formulaToken.FindAllString(formula, -1)
	rest := formula
	for _, token := range tokens {
		rest = rest[len(token):]
		word, next := strings.ToUpper(token), strings.TrimLeft(rest, " ")
		call := &calls[len(calls)-1]
		switch {
		case token == "(":
			calls = append(calls, formulaCall{function: previous})
		case token == ")" && len(calls) > 1:
			calls = calls[:len(calls)-1]
		case token == ",":
			call.argument++
		case token == " ":
		case call.declares() && (previous == "(" || previous == ",") && strings.HasPrefix(next, ",") && !strings.HasPrefix(word, "_XLPM."):
			call.names = append(call.names, word)
			out.WriteString("_xlpm.")
		case isDeclared(calls, word) && previous != "!" && !strings.HasPrefix(next, "!"):
			out.WriteString("_xlpm.")
		case strings.HasPrefix(rest, "(") && functionPrefixes()[word] != "":
			token = functionPrefixes()[word] + word
		}
		out.WriteString(token)
		if word != " " {
			previous = word
		}
	}
	return out.String()
}

func isDeclared(calls []formulaCall, name string) bool {
	return slices.ContainsFunc(calls, func(c formulaCall) bool { return slices.Contains(c.names, name) })
}
