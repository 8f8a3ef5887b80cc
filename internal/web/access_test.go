package web

import (
	"net"
	"net/http"
	"net/http/httptest"
	"net/netip"
	"os"
	"slices"
	"strings"
	"testing"

	"github.com/coder/websocket"
)

func TestOnlyThePanelsOwnOriginAndHostAreServed(t *testing.T) {
	s := serve(t)
	_, port, _ := net.SplitHostPort(s.address())
	for _, c := range []struct {
		headers []string
		allowed bool
	}{
		{nil, true},
		{[]string{"Origin", "http://" + s.address()}, true},
		{[]string{"Host", "LocalHost:" + port, "Origin", "http://localhost:" + port}, true},
		{[]string{"Host", "[::1]:9000"}, true}, // through a tunnel
		{[]string{"Origin", "http://other.test"}, false},
		{[]string{"Origin", "http://127.0.0.1:1"}, false},
		{[]string{"Origin", "https://" + s.address()}, false},
		{[]string{"Origin", "null"}, false},
		{[]string{"Sec-Fetch-Site", "cross-site"}, false},
		{[]string{"Host", "other.test"}, false},
		{[]string{"Host", "localhost.other.test:" + port}, false},
		{[]string{"Host", "other.test:" + port, "Origin", "http://other.test:" + port}, false},
		{[]string{"Host", "192.0.2.1:" + port}, false},
	} {
		want := map[bool]int{true: http.StatusOK, false: http.StatusForbidden}[c.allowed]
		if got := s.ask("GET /api/state", "", c.headers...); got.status != want {
			t.Errorf("%q: status %d, want %d", c.headers, got.status, want)
		}
		options := websocket.DialOptions{HTTPClient: direct, HTTPHeader: http.Header{}}
		for header := range slices.Chunk(c.headers, 2) {
			options.HTTPHeader.Set(header[0], header[1])
		}
		options.Host = options.HTTPHeader.Get("Host")
		for _, path := range []string{"/socket/panel", "/socket/sound"} {
			conn, _, err := websocket.Dial(t.Context(), "ws://"+s.address()+path, &options)
			if (err == nil) != c.allowed {
				t.Errorf("%q on %s: %v", c.headers, path, err)
			}
			if err == nil {
				hangUp(conn)
			}
		}
	}
}

func TestALinkOpensThePanelUnderAStrictPolicy(t *testing.T) {
	s := serve(t)
	got := s.ask("GET /", "", "Sec-Fetch-Site", "cross-site")
	rules := got.header.Get("Content-Security-Policy")
	if got.status != http.StatusOK || !strings.HasPrefix(rules, "default-src 'none'") || strings.Contains(rules, "unsafe") {
		t.Errorf("status %d with the policy %q", got.status, rules)
	}
	if url := s.server.URL(); url != "http://"+s.address()+"/" {
		t.Errorf("the address on loopback is %s", url)
	}
}

// outward stands for an address off loopback. No test listens on one.
var outward = netip.MustParseAddrPort("0.0.0.0:7400")

func TestAnyOtherAddressNeedsTheToken(t *testing.T) {
	t.Setenv(tokenVariable, "")
	rules, err := newAccess("", outward)
	check(t, err)
	if other, _ := newAccess("", outward); len(rules.token) < 16 || other.token == rules.token {
		t.Fatalf("two tokens are %q and %q", rules.token, other.token)
	}
	guarded := rules.guard(http.HandlerFunc(func(http.ResponseWriter, *http.Request) {}))
	get := func(url string, headers ...string) *http.Response {
		r, w := httptest.NewRequest(http.MethodGet, url, nil), httptest.NewRecorder()
		for header := range slices.Chunk(headers, 2) {
			r.Header.Set(header[0], header[1])
		}
		guarded.ServeHTTP(w, r)
		return w.Result()
	}
	machine, err := os.Hostname()
	check(t, err)
	const state = "http://192.0.2.1:7400/api/state"
	cookie := get("http://192.0.2.1:7400/?token=" + rules.token).Cookies()[0]
	if !cookie.HttpOnly || cookie.SameSite != http.SameSiteStrictMode {
		t.Errorf("the cookie is %v", cookie)
	}
	for why, c := range map[string]struct {
		response *http.Response
		status   int
	}{
		"in the query":         {get(state + "?token=" + rules.token), 200},
		"as a bearer":          {get(state, "Authorization", "Bearer "+rules.token), 200},
		"in the cookie":        {get(state, "Cookie", cookie.Name+"="+cookie.Value), 200},
		"by the machine":       {get("http://" + machine + ":7400/?token=" + rules.token), 200},
		"none":                 {get(state), 401},
		"none for the page":    {get("http://192.0.2.1:7400/"), 401},
		"none from this host":  {get("http://localhost:7400/socket/panel"), 401},
		"cut short":            {get(state + "?token=" + rules.token[:15]), 401},
		"a wrong cookie":       {get(state, "Cookie", cookie.Name+"=x"), 401},
		"from another origin":  {get(state+"?token="+rules.token, "Origin", "http://other.test"), 403},
		"under a foreign name": {get("http://other.test:7400/?token=" + rules.token), 403},
	} {
		if c.response.StatusCode != c.status {
			t.Errorf("%s: status %d, want %d", why, c.response.StatusCode, c.status)
		}
	}
}

func TestATokenCanBeFixedButNotWeak(t *testing.T) {
	t.Setenv(tokenVariable, "a-token-of-my-own")
	if rules, err := newAccess("", outward); err != nil || rules.token != "a-token-of-my-own" {
		t.Errorf("the token is %q: %v", rules.token, err)
	}
	t.Setenv(tokenVariable, "short")
	if _, err := newAccess("", outward); err == nil {
		t.Error("a token of five letters was taken")
	}
}
