package calibrations

import (
	"context"
	"fmt"
	"math"

	"github.com/pricingkernel/pricingkernel/lib/economy"
	"github.com/pricingkernel/pricingkernel/lib/replicate/ledger"
)

func logLinear(m economy.LongRunRisk) economy.LongRunRisk {
	m.LogLinear = true
	return m
}

func borovickaStachurski(ctx context.Context) ([]ledger.Claim, error) {
	m := economy.BansalYaron()
	m.SigmaW, m.PhiE = 0, 0.00034/m.Sigma
	var figures []figure
	for i, published := range []string{"0.9981498", "0.9980155", "0.9978812"} {
		m.Prefs.Gamma = 7.5 + 2.5*float64(i)
		e, err := m.Solve(ctx)
		if err != nil {
			return nil, err
		}
		figures = append(figures, figure{fmt.Sprintf("Λ at γ = %v", m.Prefs.Gamma), published, e.Stability})
	}
	return table{source: "Borovička and Stachurski", note: "Bansal and Yaron's economy with a constant variance, and a shock to x of 0.00034."}.claims(figures...), nil
}

func logLinearSolutions(ctx context.Context) (claims []ledger.Claim, err error) {
	for _, c := range []struct {
		model                   economy.LongRunRisk
		rate, premium, logRatio string
	}{
		{economy.BansalYaron(), "2.5812", "5.5363", "5.4884"},
		{economy.BansalKikuYaron(), "1.2759", "6.4250", "5.6353"},
	} {
		e, err := logLinear(c.model).Solve(ctx)
		if err != nil {
			return nil, err
		}
		p := e.At()
		claims = append(claims, table{source: e.Name, secondHand: true, note: "At x = 0 and the variance σ²."}.claims(
			figure{"risk-free rate (%)", c.rate, 100 * p.Annual().RiskFree},
			figure{"premium (%)", c.premium, 100 * p.Annual().Premium},
			figure{"monthly log price-dividend", c.logRatio, math.Log(p.PriceDividend)},
		)...)
	}
	return claims, nil
}

const logLinearNote = "Log-linear solution. " + pooledNote

func bansalYaron(ctx context.Context) ([]ledger.Claim, error) {
	s, err := pooled(ctx, logLinear(economy.BansalYaron()))
	return table{
		source: "Bansal and Yaron", secondHand: true, note: logLinearNote,
		why: "The cause is not known. Beeler and Campbell, with the same parameters, find our risk-free rate and its s.d., not the paper's.",
	}.claims(
		figure{"simple excess return (%)", "6.84", 100 * s.SimpleExcess},
		figure{"risk-free rate (%)", "0.93", 100 * s.RiskFree},
		figure{"s.d. of the risk-free rate (%)", "0.57", 100 * s.RiskFreeStdDev},
		figure{"exp of mean log price-dividend", "19.98", math.Exp(s.LogRatio)},
		figure{"s.d. of log price-dividend", "0.21", s.LogRatioStdDev},
	), err
}

func beelerCampbell(ctx context.Context) ([]ledger.Claim, error) {
	s, err := pooled(ctx, logLinear(economy.BansalYaron()))
	return table{source: "Beeler and Campbell", secondHand: true, note: "Bansal and Yaron's economy. " + logLinearNote}.claims(
		figure{"log return (%)", "6.62", 100 * (s.Excess + s.RiskFree)},
		figure{"risk-free rate (%)", "2.56", 100 * s.RiskFree},
		figure{"s.d. of the risk-free rate (%)", "1.30", 100 * s.RiskFreeStdDev},
		figure{"mean log price-dividend", "3.00", s.LogRatio},
		figure{"s.d. of growth (%)", "2.92", 100 * s.GrowthStdDev},
		figure{"autocorrelation of growth", "0.51", s.GrowthAutocorr},
	), err
}

func pohlSchmeddersWilms(ctx context.Context) ([]ledger.Claim, error) {
	global, err := pooled(ctx, economy.BansalKikuYaron())
	if err != nil {
		return nil, err
	}
	linear, err := pooled(ctx, logLinear(economy.BansalKikuYaron()))
	return table{
		source: "Pohl, Schmedders and Wilms", secondHand: true,
		note: "What log-linearization adds in the economy of Bansal, Kiku and Yaron. The first figure is reported only as about one point. " + pooledNote,
	}.claims(
		figure{"error in the excess return (points)", "1", 100 * (linear.Excess - global.Excess)},
		figure{"error in the s.d. of log price-dividend (%)", "22", 100 * (linear.LogRatioStdDev/global.LogRatioStdDev - 1)},
	), err
}
