package wording_test

import (
	"errors"
	"io"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"lra1bench/bench"
	"lra1bench/bench/responder"
	"lra1bench/bench/wording"
	"lra1bench/driver"
	"lra1bench/driver/radio"
	"lra1bench/driver/sim"
	"lra1bench/internal/rig"
	"lra1bench/predict"
)

var (
	// verbatim is what stays in any language: commands, quoted text, file names,
	// and what the simulator says in place of the operating system.
	verbatim     = regexp.MustCompile("`[^`]*`" + `|"[^"]*"|[!-~]*[/\\][!-~]*|simulated port[a-z ]*`)
	englishWords = regexp.MustCompile(`[A-Za-z]{2,}[,.]? [a-z]{2,}\b|\b(the|is|at|of|to|in|it)\b`)
)

// garbledProgram has a comment behind a label, which List does not print as it was typed.
var garbledProgram = []string{"Edit 1", "10 A=_x+200", "20 _x 'step 1: Wait"}

// mishap is a simulated module that is about to give an error.
type mishap struct {
	*rig.Rig
	t      *testing.T
	home   responder.Home
	backup string
}

func newMishap(t *testing.T, firmware sim.Firmware, typed ...string) *mishap {
	m := &mishap{
		Rig: rig.New(t, sim.Field(1), firmware, sim.Firmware{}), t: t,
		home:   responder.Home{Mode: radio.MustMode("SF6BW125"), Channel: 36, Group: bench.DefaultGroup},
		backup: filepath.Join(t.TempDir(), "backup.json"),
	}
	m.Type(m.Modules[sim.Near], typed...)
	return m
}

func (m *mishap) dial() error {
	_, err := m.Dial(sim.Near)
	return err
}

func (m *mishap) install(confirm responder.Confirm) error {
	_, err := responder.Install(m.t.Context(), m.Open(sim.Near), m.home, m.backup, confirm)
	return err
}

// question returns, as an error, the first that an install asks.
func (m *mishap) question() error {
	return m.install(func(question string) (bool, error) { return false, errors.New(question) })
}

func TestRealErrorsLeaveNoEnglish(t *testing.T) {
	withoutImages := sim.Firmware{Lacks: []string{"Psave &"}}

	// Each key is a part of the translation that shows the intended error to have come.
	for want, provoke := range map[string]func(t *testing.T) error{
		"ポートが見つかりません": func(t *testing.T) error {
			_, err := driver.NewDialer(filepath.Join(t.TempDir(), "ttyUSB9"), driver.DefaultBaud).Dial()
			return err
		},
		"読み取れる応答がありません（115200 baud）。スリープ": func(t *testing.T) error {
			m := newMishap(t, sim.Firmware{})
			m.Modules[sim.Near].PowerOff()
			return m.dial()
		},
		"ボーレートが合っていません": func(t *testing.T) error {
			m := newMishap(t, sim.Firmware{})
			m.Wire = func(p *sim.Port) { p.Baud = 9600 }
			return m.dial()
		},
		"LoRaWAN モードになっています（電源投入時の設定）: ターミナルソフトで": func(t *testing.T) error {
			return newMishap(t, sim.Firmware{}, "Wan_Mode=1:Ssave:Wan_Mode=0").install(rig.Yes)
		},
		"妨げになっています: BrkCh=61": func(t *testing.T) error {
			return newMishap(t, sim.Firmware{}, "BrkCh=61").dial()
		},
		"プロテクトされています。": func(t *testing.T) error {
			return newMishap(t, sim.Firmware{Protected: true}).install(rig.Yes)
		},
		"グループ 19521 では待ち受けできません: module: ファームウェアが受け付けません（": func(t *testing.T) error {
			m := newMishap(t, sim.Firmware{RefusesSF6: true})
			m.home.Group = 19521
			return m.install(rig.Yes)
		},
		"RAM にプログラムがありますが、正確なコピーを作成できません: このファームウェア": func(t *testing.T) error {
			return newMishap(t, withoutImages, garbledProgram...).install(rig.Yes)
		},
		"プログラムが保存されていますが、正確なコピーを作成できません: List では": func(t *testing.T) error {
			m := newMishap(t, withoutImages, garbledProgram...)
			m.Type(m.Modules[sim.Near], "Psave", "New", "Edit 0")
			return m.install(rig.Yes)
		},
		"RAM のプログラムを置き換えてしまう": func(t *testing.T) error {
			m := newMishap(t, withoutImages, garbledProgram...)
			findings, err := m.Open(sim.Near).Selftest(t.Context(), 36, io.Discard)
			m.Must(err)
			return errors.New(findings[len(findings)-1].Skipped)
		},
		"Pwr=13:Ssave と入力してください。続けますか？": func(t *testing.T) error {
			m := newMishap(t, sim.Firmware{})
			m.Modules[sim.Near].Maintain(func(s *sim.Settings) { s.Pwr = 17 })
			return m.question()
		},
		`9 バイトのプログラムと Auto 行 "Pload:Run"`: func(t *testing.T) error {
			return newMishap(t, sim.Firmware{}, "Edit 1", "10 ?1", "Psave", "Edit 0", `Auto="Pload:Run":Ssave`).question()
		},
		"作成したバックアップではありません": func(t *testing.T) error {
			m := newMishap(t, sim.Firmware{})
			m.Must(os.WriteFile(m.backup, []byte("notes"), 0o600))
			return m.install(rig.Yes)
		},
		"戻ります）: module: ポートが切断されました（": func(t *testing.T) error {
			m := newMishap(t, sim.Firmware{})
			module := m.Open(sim.Near)
			m.Must(m.Ports[sim.Near].Close())
			return module.Close(t.Context())
		},
		"module: ポートが切断されました。10s 待ちましたが": func(t *testing.T) error {
			m := newMishap(t, sim.Firmware{})
			module := m.Open(sim.Near)
			m.Unplugged[sim.Near] = true
			m.Must(m.Ports[sim.Near].Close())
			_, err := module.List(t.Context())
			return err
		},
		"入力してください:\nEdit 2\nNew\n10 Print 1\nEdit 0\n": func(t *testing.T) error {
			m := newMishap(t, sim.Firmware{})
			module := m.Open(sim.Near)
			m.Unplugged[sim.Near] = true
			m.Must(m.Ports[sim.Near].Close())
			return module.PutBack(t.Context(), driver.Copy{Program: driver.Program{Lines: []string{"10 Print 1"}}})
		},
		"module: メンテナンスモードが必要な設定があります: Pwr=17 がフラッシュから": func(t *testing.T) error {
			m := newMishap(t, sim.Firmware{})
			m.Modules[sim.Near].Maintain(func(s *sim.Settings) { s.Pwr = 17 })
			return m.Open(sim.Near).CheckSave(t.Context(), driver.Setup{Registers: driver.Settings{Mode: m.home.Mode}.Registers()})
		},
		"ホームモードにできません: 250 kHz の帯域幅をチャネル 32 で": func(*testing.T) error {
			return responder.Home{Mode: radio.MustMode("SF10BW250"), Channel: 32}.Validate()
		},
		"バイトではチャネル 45 の送信時間制限（400 ms）": func(*testing.T) error {
			return responder.Home{Mode: radio.MustMode("SF12BW125"), Channel: 45}.Validate()
		},
		"送信電力 -9 dBm は設定できません: -4〜13": func(*testing.T) error {
			return bench.Plan{Powers: []radio.Power{-9}}.Validate()
		},
		"到達率 100% は範囲外です: 1%〜99.99%": func(*testing.T) error {
			return predict.Criteria{Reliability: 1}.Validate()
		},
	} {
		err := provoke(t)
		if err == nil {
			t.Errorf("no error for %s", want)
			continue
		}

		// The program words the error itself, and the released API its text.
		for _, got := range []string{wording.Japanese.Sprintf("%v", err), wording.Japanese.Text(err.Error())} {
			if !strings.Contains(got, want) || englishWords.MatchString(verbatim.ReplaceAllString(got, "")) {
				t.Errorf("%v\ngave %s\nwant %s, and no English", err, got, want)
			}
		}
	}
}
