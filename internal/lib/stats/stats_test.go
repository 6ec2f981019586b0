package stats

import (
	"math"
	"math/big"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/mathext"
)

type result struct {
	x   float64
	err error
}

func got(x float64, err error) result { return result{x, err} }

func near(a, b, tolerance float64) bool { return math.Abs(a-b) <= tolerance*math.Abs(b) }

func TestKnownValues(t *testing.T) {
	counts, _ := OfCounts([]float64{3e12, 0, 1e12})
	for name, c := range map[string]struct {
		result
		want float64
	}{
		"large values":        {got(Of([]float64{1e15 + 1, 1e15 + 2, 1e15 + 4}).Var()), 7.0 / 3},
		"constant":            {got(Of([]float64{0.1, 0.1, 0.1}).StdDev()), 0},
		"kurtosis":            {got(Of([]float64{3, 4, 5, 2, 3, 4, 5, 6, 4, 7}).Kurtosis()), -0.151799637208416},
		"huge counts":         {got(counts.VarP()), 0.75},
		"median of counts":    {got(counts.Median()), 0},
		"close values":        {got(Of([]float64{0.3, 0.1, 0.2}).Median()), 0.2},
		"rank above a tie":    {got(PercentRank(2, []float64{1, 1, 3})), 0.75},
		"Cauchy":              {got(StudentT(1).Prob(-1)), 0.5},
		"Cauchy far out":      {got(StudentT(1).Inverse(1e-12)), 2 / math.Pi * 1e12},
		"t near normal":       {got(StudentT(1e10).Prob(1)), 2*NormalCDF(-1) + math.Exp(-0.5)/math.Sqrt(2*math.Pi)/1e10},
		"chi-squared":         {got(ChiSquared(2).Prob(600)), math.Exp(-300)},
		"beta density":        {got(Beta(2, 3, 0, 2).Density(1)), 0.75},
		"beta density at 0":   {got(Beta(1, 3, 0, 1).Density(0)), 3},
		"Weibull":             {got(Weibull(20, 100).Prob(105)), 0.929581390069277},
		"fair coin":           {got(Binomial(2e9+1, 0.5).Prob(1e9)), 0.5},
		"certain success":     {got(Binomial(5, 1).Density(4)), 0},
		"critical exactly":    {got(CritBinom(2, 0.5, 0.75)), 1},
		"whole population":    {got(Hypergeometric(3, 9, 3, 9)), 1},
		"Poisson of mean 0":   {got(Poisson(0).Prob(0)), 1},
		"Poisson large mean":  {got(Poisson(1e6).Inverse(0.5)), 1e6},
		"Poisson mass of 0":   {got(Poisson(0).Density(2)), 0},
		"no failures allowed": {got(NegativeBinomial(0, 3, 0.5)), 0.125},
	} {
		if c.err != nil || !near(c.x, c.want, 1e-11) {
			t.Errorf("%s: got %v, %v; want %v", name, c.x, c.err, c.want)
		}
	}
}

func TestBinomialAgainstExactSums(t *testing.T) {
	const trials, p = 200_000, 0.25
	number := func(x float64) *big.Float { return big.NewFloat(x).SetPrec(128) }
	mass, sum := number(1), number(0)
	for range trials {
		mass.Mul(mass, number(1-p))
	}
	d := Binomial(trials, p)
	for k := 0.0; k <= 51_000; k++ {
		if k >= 46_000 {
			sum.Add(sum, mass)
		}
		if k >= 48_000 && int(k)%100 == 0 {
			wantMass, _ := mass.Float64()
			wantSum, _ := sum.Float64()
			gotMass, _ := d.Density(k)
			gotSum, _ := d.Prob(k)
			if !near(gotMass, wantMass, 1e-11) || !near(gotSum, wantSum, 1e-11) {
				t.Errorf("at %v: got %v and %v, want %v and %v", k, gotMass, gotSum, wantMass, wantSum)
			}
		}
		mass.Mul(mass, number((trials-k)*p)).Quo(mass, number((k+1)*(1-p)))
	}
}

func TestBetaAgainstGonum(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	for range 5000 {
		a := math.Exp(random.Float64()*9 - 4)
		b := math.Exp(random.Float64()*9 - 4)
		x := random.Float64()
		lower, _ := betaTails(a, b, x, 1-x)
		if want := mathext.RegIncBeta(a, b, x); want > 1e-250 && !near(lower, want, 1e-9) {
			t.Fatalf("I(%v, %v, %v) = %v, want %v", a, b, x, lower, want)
		}
	}
}

func TestInversesInvert(t *testing.T) {
	random := rand.New(rand.NewPCG(2, 2))
	for range 300 {
		a, b := 1+math.Exp(random.Float64()*12), 1+math.Exp(random.Float64()*5)
		p := math.Pow(random.Float64(), 5)
		for name, d := range map[string]Dist{
			"normal": Normal(b, a), "log-normal": LogNormal(1, b/10), "gamma": Gamma(a, b), "beta": Beta(b, a, 0, 3),
			"chi-squared": ChiSquared(a), "F": F(a, b), "t": StudentT(a),
		} {
			x, err := d.Inverse(p)
			back, err2 := d.Prob(x)
			if err != nil || err2 != nil || !near(back, p, 1e-10) {
				t.Fatalf("%s(%v, %v): %v gives %v (%v), which gives %v (%v)", name, a, b, p, x, err, back, err2)
			}
		}
	}
}

func TestLeastDeviationsBeatsEveryPairOfPoints(t *testing.T) {
	random := rand.New(rand.NewPCG(3, 3))
	for range 3000 {
		var p Pairs
		for range 3 + random.IntN(9) {
			p.xs, p.ys = append(p.xs, float64(random.IntN(7))), append(p.ys, float64(random.IntN(9)*random.IntN(3)))
		}
		fit, err := p.LeastDeviations()
		if (err != nil) != Of(p.xs).constant() {
			t.Fatalf("%v: got error %v", p, err)
		}
		for i := range p.xs {
			for j := range i {
				l := Line{(p.ys[i] - p.ys[j]) / (p.xs[i] - p.xs[j]), p.xs[i], p.ys[i]}
				if p.MeanError(l) < p.MeanError(fit)-1e-12 {
					t.Fatalf("%v: got %v, but %v is better", p, fit, l)
				}
			}
		}
	}
}
