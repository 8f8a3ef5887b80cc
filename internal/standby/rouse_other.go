//go:build !linux

package standby

import "sync/atomic"

func rouse(*atomic.Uint32) {}
