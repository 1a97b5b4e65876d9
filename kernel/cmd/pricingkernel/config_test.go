//go:build linux && browser

package main

import (
	"crypto/tls"
	"crypto/x509"
	"encoding/pem"
	"fmt"
	"net/http"
	"net/http/httptest"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/pricingkernel/pricingkernel/internal/testkit"
)

// certificate writes one for loopback, and returns a client that trusts it.
func certificate(t *testing.T) (file string, client *http.Client) {
	server := httptest.NewTLSServer(nil)
	server.Close()
	pair := server.TLS.Certificates[0]
	key, err := x509.MarshalPKCS8PrivateKey(pair.PrivateKey)
	testkit.NoError(t, err)
	file = filepath.Join(t.TempDir(), "both.pem")
	both := append(pem.EncodeToMemory(&pem.Block{Type: "CERTIFICATE", Bytes: pair.Certificate[0]}), pem.EncodeToMemory(&pem.Block{Type: "PRIVATE KEY", Bytes: key})...)
	testkit.NoError(t, os.WriteFile(file, both, 0o600))
	trusted := x509.NewCertPool()
	trusted.AddCert(server.Certificate())
	return file, &http.Client{Transport: &http.Transport{TLSClientConfig: &tls.Config{RootCAs: trusted}}}
}

func TestThePrintedAddressWorksInABrowserWhateverTheConfiguration(t *testing.T) {
	file, client := certificate(t)
	client.CheckRedirect = func(*http.Request, []*http.Request) error { return http.ErrUseLastResponse } // as to a login page
	elsewhere := t.TempDir()
	for name, lines := range map[string][]string{
		"root_dir and token":  {fmt.Sprintf("root_dir = %q", elsewhere), `token = "a&b c"`},
		"notebook_dir, https": {fmt.Sprintf("notebook_dir = %q", elsewhere), fmt.Sprintf("certfile = %q", file), `base_url = "x"`},
	} {
		for frontend, path := range map[string]string{"Lab": withLab(t), "Notebook": "PATH=" + os.Getenv("PATH")} {
			t.Run(frontend+", "+name, func(t *testing.T) {
				address := serve(t, t.TempDir(), path, configured(t, lines...))
				if !strings.Contains(address, quickStart) {
					t.Errorf("%s is not the quick start", address)
				}
				for _, target := range []string{address, regexp.MustCompile(`/(lab/tree|notebooks)/`).ReplaceAllString(address, "/api/contents/")} {
					response, err := client.Get(target)
					testkit.NoError(t, err)
					if _ = response.Body.Close(); response.StatusCode != http.StatusOK {
						t.Errorf("%s gives %s", target, response.Status)
					}
				}
			})
		}
	}
}
