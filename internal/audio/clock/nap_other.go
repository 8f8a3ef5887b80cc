//go:build !linux

package clock

import "time"

func newNap() (nap func(time.Duration), done func()) { return time.Sleep, func() {} }
