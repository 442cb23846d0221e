package doctor_test

import (
	"context"
	"strings"
	"testing"

	"lra1bench/bench/responder"
	"lra1bench/cmd/lra1bench/internal/doctor"
	"lra1bench/cmd/lra1bench/internal/session"
	"lra1bench/cmd/lra1bench/internal/simulation"
	"lra1bench/driver/radio"
	"lra1bench/driver/sim"
	"lra1bench/internal/message"
)

type absentUser struct{}

func (absentUser) Sayf(string, ...any)                      {}
func (absentUser) Status(func() message.Message)            {}
func (absentUser) Progress(float64, func() message.Message) {}

func TestMaintenanceValueIsAProblemAndNeedsConsent(t *testing.T) {
	for _, agrees := range []bool{false, true} {
		modules, err := session.NewModules(session.Connection{Simulation: &simulation.Spec{Scene: sim.Field(1)}}, absentUser{})
		if err != nil {
			t.Fatal(err)
		}
		modules.Simulation.Modules[sim.Far].Maintain(func(s *sim.Settings) { s.Bw = 4 })

		report, err := doctor.Examine(t.Context(), modules, absentUser{}, doctor.Options{
			Home:    responder.Home{Channel: radio.DefaultChannel},
			Wired:   true,
			Consent: func(context.Context, message.Message, bool) (bool, error) { return agrees, nil },
		})
		if err != nil {
			t.Fatal(err)
		}

		if len(report.Problems) != 1 || !strings.Contains(report.Problems[0].String(), "Bw=4") {
			t.Errorf("agrees %v: problems %q", agrees, report.Problems)
		}
		usedRadio := report.Out != nil || report.Modules[1].Noise != nil
		if usedRadio != agrees {
			t.Errorf("agrees %v: used the radio %v", agrees, usedRadio)
		}
		if err := modules.Close(t.Context()); err != nil {
			t.Errorf("agrees %v: %v", agrees, err)
		}
	}
}
