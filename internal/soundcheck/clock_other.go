//go:build !linux

package soundcheck

import (
	"time"

	"github.com/keystack/keystack/internal/task"
)

const clockName = "the wall clock"

func workTime() time.Duration { return task.Now() }
