package net_test

import (
	"crypto/ecdsa"
	"crypto/elliptic"
	"crypto/rand"
	"crypto/tls"
	"crypto/x509"
	"encoding/pem"
	"fmt"
	"log"
	"math/big"
	"net"
	"os"
	"strings"
	"testing"
	"time"

	"github.com/v4lang/v4lang/internal/testkit/runtest"
)

// Both are for 127.0.0.1. Only the first is signed by an authority that the tests' runs trust.
var trusted, untrusted tls.Certificate

func TestMain(m *testing.M) {
	trusted, untrusted = newCertificate(), newCertificate()
	roots := x509.NewCertPool()
	roots.AddCert(trusted.Leaf)
	os.Setenv("GODEBUG", "x509usefallbackroots=1")
	x509.SetFallbackRoots(roots)
	time.Local = time.UTC
	os.Exit(m.Run())
}

func newCertificate() tls.Certificate {
	key, err := ecdsa.GenerateKey(elliptic.P256(), rand.Reader)
	if err != nil {
		log.Fatal(err)
	}
	template := &x509.Certificate{SerialNumber: big.NewInt(1), NotBefore: time.Now().Add(-time.Hour), NotAfter: time.Now().Add(time.Hour),
		IPAddresses: []net.IP{net.IPv4(127, 0, 0, 1)}, IsCA: true, BasicConstraintsValid: true}
	der, err := x509.CreateCertificate(rand.Reader, template, template, key.Public(), key)
	if err != nil {
		log.Fatal(err)
	}
	leaf, err := x509.ParseCertificate(der)
	if err != nil {
		log.Fatal(err)
	}
	return tls.Certificate{Certificate: [][]byte{der}, PrivateKey: key, Leaf: leaf}
}

// asPEM is a certificate followed by its key.
func asPEM(t *testing.T, c tls.Certificate) string {
	key, err := x509.MarshalPKCS8PrivateKey(c.PrivateKey)
	if err != nil {
		t.Fatal(err)
	}
	return string(pem.EncodeToMemory(&pem.Block{Type: "CERTIFICATE", Bytes: c.Certificate[0]})) +
		string(pem.EncodeToMemory(&pem.Block{Type: "PRIVATE KEY", Bytes: key}))
}

// start starts a run in which [Host] is the loopback address, [Port] the port, and [Server] both.
func start(t *testing.T, port int) *runtest.Run {
	t.Helper()
	r := runtest.Start(t)
	r.Want(fmt.Sprintf("[Host] \"127.0.0.1\"\n[Port] %d\n[Server] \"127.0.0.1:%[1]d\"", port))
	return r
}

func wantText(t *testing.T, text string, parts ...string) {
	t.Helper()
	for _, part := range parts {
		if !strings.Contains(text, part) {
			t.Errorf("want %q in:\n%s", part, text)
		}
	}
}

func wantNoText(t *testing.T, text string, parts ...string) {
	t.Helper()
	for _, part := range parts {
		if strings.Contains(text, part) {
			t.Errorf("want no %q in:\n%s", part, text)
		}
	}
}

// Each call waits for its server to speak, and has WAIT where its limit goes.
var calls = map[string]string{
	"HTTP":     `HTTP(URL::[Server] WAIT)`,
	"HTTPS":    `HTTP(URL::Str("https://" [Server]) WAIT)`,
	"FTP":      `FTP(Host::[Server] Get::"a.txt" WAIT)`,
	"SendMail": `SendMail(Host::[Host] Port::[Port] From::"a@example.com" To::"b@example.com" WAIT)`,
	"Socket":   `Socket(Host::[Host] Port::[Port] Message::"hello" WAIT)`,
	"Message":  `Message(Host::[Server] Reply? Send::1)`,
}

func TestServerThatHangs(t *testing.T) {
	t.Parallel()
	for name, call := range calls {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			if name == "Message" && testing.Short() {
				t.Skip("its limit is five seconds")
			}
			r := start(t, runtest.Serve(t, runtest.Hang))
			r.WantError("= "+strings.Replace(call, "WAIT", "Wait::1", 1), map[string]string{
				"HTTP": "within 1s", "HTTPS": "within 1s", "FTP": "silent for 1s", "SendMail": "silent for 1s", "Socket": "silent for 1s", "Message": "within 5s"}[name])
		})
	}
}

func TestInterruptEndsTheWait(t *testing.T) {
	for name, call := range calls {
		t.Run(name, func(t *testing.T) {
			connected := make(chan struct{})
			r := start(t, runtest.Serve(t, func(conn net.Conn) { close(connected); runtest.Hang(conn) }))
			go func() { <-connected; r.Cancel() }()
			r.WantError("= "+strings.Replace(call, "WAIT", "", 1)+`,"not caught"`, "interrupted")
		})
	}
}

func TestServerThatDrops(t *testing.T) {
	for name, call := range calls {
		t.Run(name, func(t *testing.T) {
			r := start(t, runtest.Serve(t, func(conn net.Conn) {
				fmt.Fprint(conn, "220-half of a")
				runtest.Drop(conn)
			}))
			r.Want("= "+strings.Replace(call, "WAIT", "", 1)+`,"fails"`, `Alpha:"fails"`)
		})
	}
}
