package datafile

import (
	"bytes"
	"cmp"
	"context"
	"errors"
	"fmt"
	"net/url"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"time"

	"github.com/pricingkernel/pricingkernel/datasets/datafile/internal/grid"
	"github.com/pricingkernel/pricingkernel/internal/atomicfile"
	"github.com/pricingkernel/pricingkernel/lib/fault"
	"github.com/pricingkernel/pricingkernel/lib/series"
)

// ErrDownload marks a download that failed for want of a connection, or that the
// server refused or could not serve, so that trying later may help.
var ErrDownload = errors.New("download failed")

// FREDOptions adjust [FRED]. The zero value suits most uses.
type FREDOptions struct {
	// CacheDir keeps the downloads. By default it is pricingkernel/fred in the
	// user's cache folder.
	CacheDir string
	// Timeout limits each of the three attempts. By default it is 30 seconds.
	// Between them the server may ask for a wait of up to a minute.
	Timeout time.Duration
	// URL is the address to which "?id=..." is added, for a mirror. By default it
	// is https://fred.stlouisfed.org/graph/fredgraph.csv.
	URL string
}

const (
	fredURL    = "https://fred.stlouisfed.org/graph/fredgraph.csv"
	fredSource = "FRED, Federal Reserve Bank of St. Louis"
)

var fredID = regexp.MustCompile(`^[A-Z0-9_]{1,64}$`)

// FRED returns a series of the Federal Reserve Bank of St. Louis by its id, such
// as "TB3MS". It downloads the series at most once a day, into a file named for
// the id and the date. Earlier files stay, so a result can be remade from the
// vintage that gave it; one is never used in place of today's.
//
// It has been tested against a stand-in server only, never against FRED itself.
func FRED(ctx context.Context, id string, opts FREDOptions) (series.Series, error) {
	id = strings.ToUpper(strings.TrimSpace(id))
	address, err := url.Parse(cmp.Or(opts.URL, fredURL))
	switch {
	case !fredID.MatchString(id):
		return series.Series{}, fmt.Errorf("%w: %s is not a FRED id; give one id of letters and digits, such as TB3MS", fault.ErrBadInput, grid.Quote(id))
	case opts.Timeout < 0:
		return series.Series{}, fmt.Errorf("%w: Timeout is %v; leave it 0 or make it positive", fault.ErrBadInput, opts.Timeout)
	case err != nil || address.Host == "" || address.Scheme != "http" && address.Scheme != "https":
		return series.Series{}, fmt.Errorf("%w: URL is %s; it must start with https:// or http://", fault.ErrBadInput, grid.Quote(opts.URL))
	}
	query := address.Query()
	query.Set("id", id)
	address.RawQuery = query.Encode()
	dir, err := opts.cacheDir()
	if err != nil {
		return series.Series{}, err
	}
	today := time.Now().Format(time.DateOnly)
	path := filepath.Join(dir, id+"-"+today+".csv")
	if data, err := os.ReadFile(path); err == nil {
		if s, err := parseFRED(id, today, data); err == nil { // a damaged copy is fetched again
			return s, nil
		}
	}
	data, err := download(ctx, address.String(), cmp.Or(opts.Timeout, 30*time.Second))
	if errors.Is(err, ErrDownload) {
		advice := "If you are offline,"
		if _, answered := errors.AsType[*refusal](err); answered {
			advice = "Try again later, or"
		}
		return series.Series{}, fmt.Errorf("%w. %s %s", err, advice, otherSource(dir, id, path, address))
	}
	if err != nil {
		return series.Series{}, fmt.Errorf("FRED series %s: %w", id, err)
	}
	s, err := parseFRED(id, today, data)
	if err != nil {
		return series.Series{}, fmt.Errorf("FRED did not send the series %s, so check the id: %w", id, err)
	}
	return s, atomicfile.Write(path, data, 0o644)
}

func (o FREDOptions) cacheDir() (string, error) {
	dir, err := o.CacheDir, error(nil)
	if dir == "" {
		dir, err = os.UserCacheDir()
		dir = filepath.Join(dir, "pricingkernel", "fred")
	}
	if err == nil {
		err = os.MkdirAll(dir, 0o755)
	}
	if err != nil {
		return "", fmt.Errorf("cannot make a folder for downloads: %w; set the option CacheDir", err)
	}
	return dir, nil
}

func parseFRED(id, date string, data []byte) (series.Series, error) {
	file, err := Parse("the answer", bytes.NewReader(data), Options{Decimal: DecimalPoint})
	if err != nil {
		return series.Series{}, err
	}
	s, err := file.Series(id)
	s.Source, s.Vintage = fredSource, date
	return s, err
}

func otherSource(dir, id, today string, address *url.URL) string {
	entries, _ := os.ReadDir(dir) // without a list there is only the general advice
	for _, entry := range slices.Backward(entries) {
		if path := filepath.Join(dir, entry.Name()); strings.HasPrefix(entry.Name(), id+"-") && path != today {
			return fmt.Sprintf("read the latest earlier download with datafile.Read(%q, datafile.Options{})", path)
		}
	}
	return fmt.Sprintf("use the bundled data, or fetch %s elsewhere and open it with datafile.Read", address.Redacted())
}
