package driver

import (
	"errors"
	"io"
	"io/fs"
	"testing"
	"time"
)

// hub stands in for the computer's ports, and for time.
type hub struct {
	now     time.Time
	sockets map[string]*socket
}

type socket struct {
	Port
	usb        USBIdentity
	opens      int
	busy, dead bool
}

func (s *socket) SetReadTimeout(time.Duration) error { return nil }
func (s *socket) Close() error                       { s.busy = false; return nil }

func (s *socket) Read([]byte) (int, error) {
	if s.dead {
		return 0, io.EOF
	}
	return 0, nil
}

func (h *hub) plug(name string, usb USBIdentity) *socket {
	h.sockets[name] = &socket{usb: usb}
	return h.sockets[name]
}

func (h *hub) list() (ports []PortInfo, _ error) {
	for name, s := range h.sockets {
		ports = append(ports, PortInfo{name, s.usb})
	}
	return ports, nil
}

func (h *hub) open(name string, _ int) (Port, error) {
	s := h.sockets[name]
	if s == nil {
		return nil, fs.ErrNotExist
	}
	s.opens++
	if s.busy {
		return nil, ErrInUse
	}
	s.busy = true
	return s, nil
}

// unplugged returns a module that was on /none/0 and a receiver that was on /none/1.
func unplugged(t *testing.T, moduleUSB, receiverUSB USBIdentity) (*hub, *Dialer, *Listener) {
	h := &hub{now: time.Unix(1000, 0), sockets: map[string]*socket{}}
	original := registry
	registry = &portRegistry{now: func() time.Time { return h.now }, open: h.open}
	t.Cleanup(func() { registry = original })

	h.plug("/none/0", moduleUSB).dead = true
	h.plug("/none/1", receiverUSB).dead = true
	module, receiver := NewDialer("/none/0", DefaultBaud), NewListener("/none/1", 9600)
	module.list, receiver.dialer.list = h.list, h.list
	port, moduleErr := module.Dial()
	tap, receiverErr := receiver.Dial()
	if err := errors.Join(moduleErr, receiverErr); err != nil {
		t.Fatal(err)
	}

	for _, p := range []io.ReadCloser{port, tap} {
		_, _ = p.Read(nil)
		_ = p.Close()
	}
	clear(h.sockets)
	return h, module, receiver
}

var (
	cp2102 = USBIdentity{Vendor: "10c4", Product: "ea60"}
	ublox  = USBIdentity{Vendor: "1546", Product: "01a7"}
)

func TestSwappedNamesAreSortedOut(t *testing.T) {
	for name, c := range map[string]struct {
		module, receiver USBIdentity
		opens            int
	}{
		"different identities": {cp2102, ublox, 1},
		"the same identity":    {cp2102, cp2102, 2},
		"no identity":          {opens: 2},
	} {
		t.Run(name, func(t *testing.T) {
			h, module, receiver := unplugged(t, c.module, c.receiver)
			receiverSocket, moduleSocket := h.plug("/none/0", c.receiver), h.plug("/none/1", c.module)

			var port Port
			var tap *Tap
			for range 8 {
				if tap == nil {
					if tap, _ = receiver.Redial(); tap != nil && tap.claim.Port != receiverSocket {
						_ = tap.Close()
						tap = nil
					}
				}
				if port == nil {
					if port, _ = module.Redial(); port != nil && port.(*claim).Port != moduleSocket {
						_ = port.Close()
						port = nil
					}
				}
				h.now = h.now.Add(retryInterval)
			}

			if port == nil || tap == nil {
				t.Fatalf("module found: %v, receiver found: %v", port != nil, tap != nil)
			}
			if moduleSocket.opens > c.opens || receiverSocket.opens > c.opens {
				t.Errorf("opened %d and %d times, want at most %d", moduleSocket.opens, receiverSocket.opens, c.opens)
			}
		})
	}
}

func TestListenerLeavesAModulesPortUnopened(t *testing.T) {
	h, module, receiver := unplugged(t, cp2102, cp2102)
	_, _ = receiver.Redial() // sees both gone
	s := h.plug("/none/0", cp2102)

	_, _ = receiver.Redial()
	port, err := module.Redial()
	if err != nil {
		t.Fatal(err)
	}
	_, _ = receiver.Redial()
	_ = port.Close() // the run is over, and a responder may be starting
	_, _ = receiver.Redial()

	if s.opens != 1 {
		t.Errorf("opened %d times", s.opens)
	}
}

func TestListenerGivesWayUnlessThePortIsProved(t *testing.T) {
	for _, proved := range []bool{false, true} {
		h, module, receiver := unplugged(t, cp2102, cp2102)
		h.plug("/none/2", cp2102)
		tap, err := receiver.Redial()
		if err != nil {
			t.Fatal(err)
		}
		if proved {
			tap.Keep()
		}

		_, _ = module.Redial()
		h.now = h.now.Add(fairTrial)
		if _, err := tap.Read(nil); errors.Is(err, errWanted) == proved {
			t.Errorf("proved %v: %v", proved, err)
		}
	}
}

func TestModuleLeavesTheReceiverItsTurn(t *testing.T) {
	h, module, receiver := unplugged(t, cp2102, cp2102)
	h.plug("/none/2", cp2102)
	port, err := module.Redial()
	if err != nil {
		t.Fatal(err)
	}
	_ = port.Close()

	if _, err := module.Redial(); err == nil {
		t.Error("the module took the wrong port again at once")
	}
	if _, err := receiver.Redial(); err != nil {
		t.Error(err)
	}
}

func TestListenerOpensAWrongPortEverMoreRarely(t *testing.T) {
	h, _, receiver := unplugged(t, cp2102, cp2102)
	s := h.plug("/none/2", cp2102)
	for range 100 {
		if tap, err := receiver.Redial(); err == nil {
			_ = tap.Close()
		}
		h.now = h.now.Add(time.Second)
	}
	if s.opens != 6 {
		t.Errorf("opened %d times in 100 s", s.opens)
	}
}
