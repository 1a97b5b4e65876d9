package calibrations

import (
	"context"
	"errors"
	"fmt"
	"math"

	"github.com/pricingkernel/pricingkernel/lib/economy"
	"github.com/pricingkernel/pricingkernel/lib/fault"
	"github.com/pricingkernel/pricingkernel/lib/replicate/ledger"
	"github.com/pricingkernel/pricingkernel/lib/utility"
)

// mehraPrescott searches their region for the largest premium. At each γ that is
// at the lowest β which keeps the mean rate within 4%, since the premium rises with the rate.
func mehraPrescott(ctx context.Context) ([]ledger.Claim, error) {
	const highestRate, highestBeta = 1.04, 0.99999
	var largest, at float64
	for step := 1; step <= 1000; step++ {
		gamma := float64(step) / 100
		rate, _, err := meanReturns(ctx, 0.9, gamma)
		if err != nil {
			return nil, err
		}
		beta := 0.9 * rate / highestRate // the gross rate is inversely proportional to β
		if beta > highestBeta {
			continue
		}
		rate, stock, err := meanReturns(ctx, beta, gamma)
		if err != nil && !errors.Is(err, fault.ErrNoFinitePrice) {
			return nil, err
		}
		if stock-rate > largest {
			largest, at = stock-rate, gamma
		}
	}
	return table{
		source: "Mehra and Prescott", note: fmt.Sprintf("Over β < 1, γ up to 10 and a mean rate up to 4%%. Ours is at γ = %.2f.", at),
		why: "The cause is not known. Ours lies at the corner of the region, where β is almost 1 and the rate 4%.",
	}.claims(figure{"largest premium (%)", "0.35", 100 * largest}), nil
}

// meanReturns are the gross returns of the bill and of equity, over the two equally likely states.
func meanReturns(ctx context.Context, beta, gamma float64) (bill, stock float64, err error) {
	m := economy.MehraPrescott()
	m.Prefs = utility.EpsteinZin{Beta: beta, Gamma: gamma, Psi: 1 / gamma}
	e, err := m.Solve(ctx)
	if err != nil {
		return 0, 0, err
	}
	for _, state := range m.Growth.States {
		p := e.At(state)
		bill, stock = bill+math.Exp(p.RiskFree)/2, stock+math.Exp(p.RiskFree+p.Premium)/2
	}
	return bill, stock, nil
}

func barro(ctx context.Context) ([]ledger.Claim, error) {
	e, err := economy.Barro().Solve(ctx)
	if err != nil {
		return nil, err
	}
	p := e.At().Annual()
	return table{
		source: "Barro", secondHand: true,
		note: "His model is in continuous time. Ours is monthly, with two sizes of disaster fitted to three moments of his.",
	}.claims(
		figure{"risk-free rate (%)", "1.0", 100 * p.RiskFree},
		figure{"expected return (%)", "6.9", 100 * (p.RiskFree + p.Premium)},
		figure{"price-dividend ratio", "20.7", p.PriceDividend},
	), nil
}
