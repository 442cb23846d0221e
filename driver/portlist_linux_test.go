package driver

import (
	"errors"
	"os"
	"path/filepath"
	"slices"
	"testing"

	"golang.org/x/sys/unix"
)

func TestListsPortsFromSysfsWithoutOpeningThem(t *testing.T) {
	root := t.TempDir()
	check := func(err error) {
		t.Helper()
		if err != nil {
			t.Fatal(err)
		}
	}
	place := func(name string) string {
		path := filepath.Join(root, name)
		check(os.MkdirAll(filepath.Dir(path), 0o700))
		return path
	}

	for name, value := range map[string]string{
		"usb/1-1/idVendor": "0403", "usb/1-1/idProduct": "6015", "usb/1-1/serial": "DK0AB1",
		"usb/1-2/idVendor": "1546", "usb/1-2/idProduct": "01a7",
		"tty/ttyS0/type": "4", "tty/ttyS1/type": "0", "tty/ttyAMA10/type": "32",
	} {
		check(os.WriteFile(place(name), []byte(value+"\n"), 0o600))
	}
	for _, p := range []struct{ name, device, subsystem string }{
		{"ttyUSB0", "usb/1-1/1-1:1.0/ttyUSB0", "usb-serial"},
		{"ttyACM0", "usb/1-2/1-2:1.0", "usb"},
		{"ttyAMA10", "soc/pl011", "amba"},
		{"ttyS0", "soc/mini", "serial-base"},
		{"ttyS1", "serial8250", "platform"},
		{"ttyS2", "soc/type-unreadable", "platform"},
	} {
		check(os.Symlink("../bus/"+p.subsystem, place(p.device+"/subsystem")))
		check(os.Symlink("../../"+p.device, place("tty/"+p.name+"/device")))
	}
	for _, name := range []string{"ttyUSB0", "ttyACM0", "ttyAMA10", "ttyS0", "ttyS1", "ttyS2", "ttyS3", "rfcomm0", "tty1", "null"} {
		check(os.WriteFile(place("dev/"+name), nil, 0o600))
	}

	opens, err := unix.InotifyInit1(unix.IN_NONBLOCK)
	check(err)
	defer func() { _ = unix.Close(opens) }()
	for _, name := range []string{"ttyS0", "ttyS1", "ttyAMA10", "ttyUSB0"} {
		_, err = unix.InotifyAddWatch(opens, place("dev/"+name), unix.IN_OPEN)
		check(err)
	}

	got, err := listPortsIn(place("dev"), place("tty"))
	check(err)
	want := []PortInfo{
		{Name: place("dev/rfcomm0")},
		{place("dev/ttyACM0"), USBIdentity{"1546", "01a7", ""}},
		{Name: place("dev/ttyAMA10")},
		{Name: place("dev/ttyS0")},
		{Name: place("dev/ttyS2")},
		{place("dev/ttyUSB0"), USBIdentity{"0403", "6015", "DK0AB1"}},
	}
	if !slices.Equal(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
	if _, err := unix.Read(opens, make([]byte, 4096)); !errors.Is(err, unix.EAGAIN) {
		t.Errorf("a port was opened: %v", err)
	}
}
