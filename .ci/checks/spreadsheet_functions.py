"""Usage: spreadsheet_functions.py V4 SCRATCH-FOLDER. Exits with 1 if a module and its spreadsheet function differ."""

import calendar
import csv
import datetime
import random
import subprocess
import sys
from collections.abc import Iterator
from pathlib import Path

ROUNDS = 60
TOLERANCE = 1e-9

Value = int | float | datetime.date | list[float]

# Each line is a call of a module and the formula that must give the same number. The names in braces come from arguments().
# Calc's ZTEST loses the digits of a small tail, and its RATE needs a first guess.
PAIRS = """
FinTVM(PV? Rate::{r} Periods::{n} Pmt::{out} FV::{small}) | PV({r};{n};{out};{small})
FinTVM(FV? Rate::{r} Periods::{n} Pmt::{out} PV::{small}) | FV({r};{n};{out};{small})
FinTVM(Pmt? Rate::{r} Periods::{n} PV::{big} FV::{small}) | PMT({r};{n};{big};{small})
FinTVM(Periods? Rate::{r} Pmt::{out} PV::{small}) | NPER({r};{out};{small})
FinTVM(Rate? Periods::{n} Pmt::{out} PV::{small}) | RATE({n};{out};{small};0;0;-({out})/{small})
FinTVM(IPmt? Rate::{r} Periods::{n} Nth::{k} PV::{big} FV::{small}) | IPMT({r};{k};{n};{big};{small})
FinTVM(PPmt? Rate::{r} Periods::{n} Nth::{k} PV::{big} FV::{small}) | PPMT({r};{k};{n};{big};{small})
FinTVM(IPmt? Rate::{r} Periods::{n} SPeriod::{k} EPeriod::{n} PV::{big}) | CUMIPMT({r};{n};{big};{k};{n};0)
FinTVM(PPmt? Rate::{r} Periods::{n} SPeriod::{k} EPeriod::{n} PV::{big}) | CUMPRINC({r};{n};{big};{k};{n};0)
FinNPV({r} {xs}) | NPV({r};{xs})*(1+{r})
FinIRR({flows}) | IRR({flows})
FinFVSched({big} {rates}) | FVSCHEDULE({big};{rates})
FinIntRate(Effective? Nominal::{r} Compounds::{n}) | EFFECT({r};{n})
FinIntRate(Nominal? Effective::{r} Compounds::{n}) | NOMINAL({r};{n})
FinCvtDec({x} {n}) | DOLLARDE({x};{n})
FinCvtFrac({x} {n}) | DOLLARFR({x};{n})
FinDays360({s} {m}) | DAYS360({s};{m};1)
FinDep(SLN? Cost::{big} Salvage::{small} Life::{n}) | SLN({big};{small};{n})
FinDep(SYD? Cost::{big} Salvage::{small} Life::{n} Period::{k}) | SYD({big};{small};{n};{k})
FinDep(DDB? Cost::{big} Salvage::{small} Life::{n} Period::{k} Factor::{factor}) | DDB({big};{small};{n};{k};{factor})
FinDep(FDB? Cost::{big} Salvage::{small} Life::{n} Period::{k} Partial::{months}) | DB({big};{small};{n};{k};{months})
Int:=FinCoupon(DateBS? {bond}) | COUPPCD({s};{m};{f};{b})+15019
Int:=FinCoupon(DateAS? {bond}) | COUPNCD({s};{m};{f};{b})+15019
FinCoupon(DaysBS? {bond}) | COUPDAYBS({s};{m};{f};{b})
FinCoupon(DaysS? {bond}) | COUPDAYS({s};{m};{f};{b})
FinCoupon(DaysNC? {bond}) | COUPDAYSNC({s};{m};{f};{b})
FinCoupon(NumSM? {bond}) | COUPNUM({s};{m};{f};{b})
FinSecDisc({term} Price::{price} Redemption::{red}) | DISC({s};{m};{price};{red};{b})
FinSecRcvd({term} Investment::{big} Discount::{d}) | {big}/(1-{d}*YEARFRAC({s};{m};{b}))
FinSecInt(Rate? {term} Investment::{price} Redemption::{red}) | ({red}/{price}-1)/YEARFRAC({s};{m};{b})
FinSecInt(Maturity? Issue::{i} Settlement::{s} Basis::{b} Rate::{r} Par::{big}) | {big}*{r}*YEARFRAC({i};{s};{b})
FinSecPrice(Discount? {term} Discount::{d} Redemption::{red}) | {red}*(1-{d}*YEARFRAC({s};{m};{b}))
FinSecPrice(Maturity? {term} Issue::{i} Rate::{r} Yield::{y}) | PRICEMAT({s};{m};{i};{r};{y};{b})
FinSecPrice(Periodic? {bond} Rate::{r} Yield::{y} Redemption::{red}) | PRICE({s};{m};{r};{y};{red};{f};{b})
FinSecYield(Discount? {term} Price::{price} Redemption::{red}) | YIELDDISC({s};{m};{price};{red};{b})
FinSecYield(Maturity? {term} Issue::{i} Rate::{r} Price::{price}) | YIELDMAT({s};{m};{i};{r};{price};{b})
FinSecYield(Periodic? {bond} Rate::{r} Price::{price} Redemption::{red}) | YIELD({s};{m};{r};{price};{red};{f};{b})
StatAvg({xs}) | AVERAGE({xs})
StatMedian({xs}) | MEDIAN({xs})
StatGeoMean({rates}) | GEOMEAN({rates})
StatHarMean({rates}) | HARMEAN({rates})
StatProduct({xs}) | PRODUCT({xs})
StatSumSq({xs}) | SUMSQ({xs})
StatVar({xs}) | VAR({xs})
StatVarP({xs}) | VARP({xs})
StatStdDev({xs}) | STDEV({xs})
StatStdDevP({xs}) | STDEVP({xs})
StatAvgDev({xs}) | AVEDEV({xs})
StatSkew({xs}) | SKEW({xs})
StatKurtosis({xs}) | KURT({xs})
StatDevSq({xs}) | DEVSQ({xs})
StatPercentile({p} {xs}) | PERCENTILE({xs};{p})
StatQuartile({b} {xs}) | QUARTILE({xs};{b})
StatPCRank({inside} {xs}) | PERCENTRANK({xs};{inside};14)
StatRank({member} {b} {xs}) | RANK({member};{xs};{b})
StatTrimMean({p} {xs}) | TRIMMEAN({xs};{p})
StatZTest({x} -1 {xs}) | LEGACY.NORMSDIST(({x}-AVERAGE({xs}))*SQRT(COUNT({xs}))/STDEV({xs}))
StatZTest({x} {alpha} {xs}) | LEGACY.NORMSDIST(({x}-AVERAGE({xs}))*SQRT(COUNT({xs}))/{alpha})
StatCorrel({xs} {ys}) | CORREL({xs};{ys})
StatRSQ({xs} {ys}) | RSQ({xs};{ys})
StatCovar({xs} {ys}) | COVAR({xs};{ys})
StatSlope({xs} {ys}) | SLOPE({ys};{xs})
StatStdErrYX({xs} {ys}) | STEYX({ys};{xs})
StatSumX2mY2({xs} {ys}) | SUMX2MY2({xs};{ys})
StatSumX2pY2({xs} {ys}) | SUMX2PY2({xs};{ys})
StatSumXmY2({xs} {ys}) | SUMXMY2({xs};{ys})
StatFTest({xs} {rates}) | FTEST({xs};{rates})
StatForecast({x} {xs} {ys}) | FORECAST({x};{ys};{xs})
StatTTest({xs} {ys} {tails} {kind}) | TTEST({xs};{ys};{tails};{kind})
StatChiTest(1 {xs} {ys}) | LEGACY.CHITEST({xs};{ys})
StatConfidence({p} {alpha} {n}) | CONFIDENCE({p};{alpha};{n})
StatCritBinom({n} {p} {q}) | CRITBINOM({n};{p};{q})
StatPermute({n} {k}) | PERMUT({n};{k})
StatErrF({z}) | ERF({z})
StatErrFC({z}) | ERFC({z})
StatFisher({p}) | FISHER({p})
StatFisherInv({z}) | FISHERINV({z})
StatGammaLn({x}) | GAMMALN({x})
StatDist(Normal? X::{x} Mean::{beta} StdDev::{alpha} Cumulative::{c}) | NORMDIST({x};{beta};{alpha};{c})
StatDist(NormalStd? Z::{z}) | LEGACY.NORMSDIST({z})
StatDist(LogNorm? X::{x} Mean::{z} StdDev::{alpha}) | LOGNORMDIST({x};{z};{alpha})
StatDist(Gamma? X::{x} Alpha::{alpha} Beta::{beta} Cumulative::{c}) | GAMMADIST({x};{alpha};{beta};{c})
StatDist(BetaPDF? X::{x} Alpha::{alpha} Beta::{beta} A::-1 B::30 Cumulative::{c}) | BETADIST({x};{alpha};{beta};-1;30;{c})
StatDist(ChiSq? X::{x} DoF::{n}) | LEGACY.CHIDIST({x};{n})
StatDist(F? X::{x} DoF::{k} DoF::{n}) | LEGACY.FDIST({x};{k};{n})
StatDist(StudentT? X::{z} DoF::{n}) | TDIST(ABS({z});{n};2)
StatDist(Exponential? X::{x} Lambda::{p} Cumulative::{c}) | EXPONDIST({x};{p};{c})
StatDist(Weibull? X::{x} Alpha::{alpha} Beta::{beta} Cumulative::{c}) | WEIBULL({x};{alpha};{beta};{c})
StatDist(Poisson? X::{k} Mean::{x} Cumulative::{c}) | POISSON({k};{x};{c})
StatDist(Binomial? NumS::{k} Trials::{n} ProbS::{p} Cumulative::{c}) | BINOMDIST({k};{n};{p};{c})
StatDist(NegBinom? NumF::{n} NumS::{k} ProbS::{p}) | NEGBINOMDIST({n};{k};{p})
StatDist(HyperGeo? Samples::{k} Trials::{n} NumS::50 NumP::120) | HYPGEOMDIST({k};{n};50;120)
StatDistInv(Normal? Prob::{p} Mean::{beta} StdDev::{alpha}) | NORMINV({p};{beta};{alpha})
StatDistInv(LogNorm? Prob::{p} Mean::{z} StdDev::{alpha}) | LOGINV({p};{z};{alpha})
StatDistInv(Gamma? Prob::{p} Alpha::{alpha} Beta::{beta}) | GAMMAINV({p};{alpha};{beta})
StatDistInv(BetaPDF? Prob::{p} Alpha::{alpha} Beta::{beta} A::2 B::5) | BETAINV({p};{alpha};{beta};2;5)
StatDistInv(ChiSq? Prob::{p} DoF::{n}) | LEGACY.CHIINV({p};{n})
StatDistInv(F? Prob::{p} DoF::{k} DoF::{n}) | LEGACY.FINV({p};{k};{n})
StatDistInv(StudentT? Prob::{p} DoF::{n}) | TINV({p};{n})
"""
TERM = "Settlement::{s} Maturity::{m} Basis::{b}"


def arguments(r: random.Random) -> dict[str, Value]:
    def real(low: float, high: float) -> float:
        return round(r.uniform(low, high), 4)

    def date(year: int) -> datetime.date:  # month ends are where day counts go wrong
        month = r.choice([2, r.randint(1, 12)])
        last = calendar.monthrange(year, month)[1]
        return datetime.date(year, month, min(r.choice([r.randint(1, 28), 30, 31]), last))

    year, n, size = r.randint(1995, 2030), r.randint(2, 40), r.randint(5, 12)
    xs = [real(1, 20) for _ in range(size)]
    xs[1] = xs[0]
    return {
        "i": date(year - r.randint(1, 2)), "s": date(year), "m": date(year + r.randint(2, 12)), "f": r.choice([1, 2, 4]), "b": r.randint(0, 3),
        "r": real(0.005, 0.12), "y": real(0.005, 0.12), "d": real(0.005, 0.06), "price": real(70, 110), "red": real(95, 105),
        "n": n, "k": r.randint(1, n - 1), "big": real(5000, 90000), "small": real(100, 400), "out": real(-150, -60),
        "factor": real(1, 2), "months": r.randint(1, 12), "flows": [-real(20, 60), *xs], "rates": [real(0.01, 3) for _ in range(6)],
        "xs": xs, "ys": [real(1, 20) for _ in xs], "member": r.choice(xs), "inside": real(min(xs), max(xs)),
        "x": real(0.1, 20), "z": real(-4, 4), "p": real(0.01, 0.99), "q": real(0.01, 0.99), "alpha": real(0.5, 8), "beta": real(2, 8),
        "c": r.randint(0, 1), "tails": r.randint(1, 2), "kind": r.randint(1, 3),
    }


def for_v4(value: Value) -> str:
    if isinstance(value, list):
        return "(" + " ".join(map(str, value)) + ")"
    return value.strftime("%Y%m%d") if isinstance(value, datetime.date) else str(value)


def for_calc(value: Value) -> str:
    if isinstance(value, list):
        return "{" + ";".join(map(str, value)) + "}"
    return f"DATE({value.year};{value.month};{value.day})" if isinstance(value, datetime.date) else str(value)


def pairs() -> Iterator[tuple[str, str]]:
    r = random.Random(1)
    for _ in range(ROUNDS):
        values = arguments(r)
        for line in PAIRS.strip().replace("{bond}", "{term} Frequency::{f}").replace("{term}", TERM).splitlines():
            call, formula = line.split(" | ")
            yield call.format(**{k: for_v4(v) for k, v in values.items()}), formula.format(**{k: for_calc(v) for k, v in values.items()})


def calculate(formulas: list[str], folder: Path) -> list[str]:
    rows = "".join(
        f"<table:table-row><table:table-cell table:formula='of:=TEXT({f};\"0.00000000000000E+000\")'/></table:table-row>" for f in formulas
    )
    spaces = " ".join(f'xmlns:{n}="urn:oasis:names:tc:opendocument:xmlns:{n}:{v}"' for n, v in [("office", "1.0"), ("table", "1.0"), ("of", "1.2")])
    (folder / "sheet.fods").write_text(
        f'<?xml version="1.0"?><office:document {spaces} office:version="1.2" office:mimetype="application/vnd.oasis.opendocument.spreadsheet">'
        f"<office:body><office:spreadsheet><table:table>{rows}</table:table></office:spreadsheet></office:body></office:document>"
    )
    command = ["soffice", f"-env:UserInstallation={(folder / 'profile').as_uri()}", "--headless", "--convert-to", "csv", "sheet.fods"]
    subprocess.run(command, cwd=folder, check=True, capture_output=True, timeout=600)
    with (folder / "sheet.csv").open() as file:
        return [row[0] for row in csv.reader(file)]


def agree(got: str, want: str) -> bool:
    try:
        return abs(float(got) - float(want)) <= TOLERANCE * abs(float(want)) + 1e-14
    except ValueError:
        return False


def main(v4: str, folder: Path) -> int:
    calls, formulas = zip(*pairs())
    (folder / "calls.v4").write_text("".join(f'= {call},"fails"\n' for call in calls))
    output = subprocess.run([v4, "calls.v4"], cwd=folder, check=True, stdout=subprocess.PIPE, text=True).stdout
    wrong = 0
    for call, formula, line, want in zip(calls, formulas, output.splitlines(), calculate(list(formulas), folder), strict=True):
        if not agree(got := line.partition(":")[2], want):
            wrong += 1
            print(f"{call} is {got}, but {formula} is {want}")
    print(f"{len(calls) - wrong} of {len(calls)} calls agree")
    return min(wrong, 1)


if __name__ == "__main__":
    sys.exit(main(sys.argv[1], Path(sys.argv[2]).resolve()))
