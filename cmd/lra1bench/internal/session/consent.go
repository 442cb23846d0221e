package session

import (
	"context"
	"errors"

	"lra1bench/driver"
	"lra1bench/internal/message"
)

// Consent is asked before settings are replaced that cannot be typed back.
// restorable means that a reset is known to bring them back. A nil Consent never agrees.
type Consent func(ctx context.Context, question message.Message, restorable bool) (bool, error)

// ErrNoConsent means that a module was left alone, since its settings were at stake.
var ErrNoConsent = message.Errorf("the module's settings were left as they are")

// Authorize returns nil if the module's settings may be replaced. It does not touch the module.
func (m *Module) Authorize(ctx context.Context, consent Consent) error {
	obstacle := m.CheckLive()
	values, atStake := errors.AsType[*driver.MaintenanceError](obstacle)
	if !atStake {
		return obstacle
	}
	if consent == nil {
		return message.Errorf("%w: %w", ErrNoConsent, obstacle)
	}

	agreed, err := consent(ctx, message.New("%v. Go on?", obstacle), values.Saved)
	if err == nil && !agreed {
		return ErrNoConsent
	}
	return err
}
