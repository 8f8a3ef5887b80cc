package main

import (
	"cmp"
	"errors"
	"fmt"
	"net"
	"os"
	"runtime"
	"strconv"

	"github.com/pkg/browser"

	"github.com/keystack/keystack/internal/web"
)

// Without --listen the panel takes the first free port from the usual one up.
const (
	panelHost  = "127.0.0.1"
	panelPort  = 7400
	sparePorts = 100
)

// panelFlags say where the browser panel is.
type panelFlags struct {
	Listen    string `placeholder:"ADDRESS" help:"The panel's address (default 127.0.0.1:7400, or the next free port). Any but loopback gets a token."`
	NoBrowser bool   `help:"Do not open the panel in a browser."`
}

func (f panelFlags) check() error {
	if f.Listen == "" {
		return nil
	}
	_, port, err := net.SplitHostPort(f.Listen)
	if _, portErr := strconv.ParseUint(port, 10, 16); err != nil || portErr != nil {
		return usagef("--listen: %q is not an address: give a host and a port, such as %s:%d", f.Listen, panelHost, panelPort)
	}
	return nil
}

func (f panelFlags) listen() (*web.Server, error) {
	if f.Listen != "" {
		server, err := web.Listen(f.Listen)
		if _, ok := errors.AsType[*net.OpError](err); ok {
			return nil, fmt.Errorf("--listen: %w: choose a free port on an address of this machine", err)
		}
		return server, err
	}
	var first error
	for port := panelPort; port < panelPort+sparePorts; port++ {
		server, err := web.Listen(net.JoinHostPort(panelHost, strconv.Itoa(port)))
		if err == nil {
			return server, nil
		}
		first = cmp.Or(first, err)
	}
	return nil, fmt.Errorf("the panel finds no free port (%w): choose one with --listen", first)
}

// openBrowser returns at once, since some openers last as long as the browser does.
func (f panelFlags) openBrowser(url string, report func(string)) {
	if f.NoBrowser || headless() {
		return
	}
	browser.Stdout, browser.Stderr = nil, nil // browsers are talkative
	go func() {
		if err := browser.OpenURL(url); err != nil {
			report(fmt.Sprintf("no browser opened (%v): open the panel's address by hand", err))
		}
	}()
}

// headless reports whether the user has no screen on this machine.
func headless() bool {
	if runtime.GOOS == "darwin" || runtime.GOOS == "windows" {
		return os.Getenv("SSH_CONNECTION") != ""
	}
	return os.Getenv("DISPLAY") == "" && os.Getenv("WAYLAND_DISPLAY") == ""
}
