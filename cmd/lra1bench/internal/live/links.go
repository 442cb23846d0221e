package live

import (
	"net"
	"strconv"
	"strings"

	"github.com/skip2/go-qrcode"
)

// Links returns the page's addresses: on a wildcard, one for each network that this computer is on.
func (s *Server) Links() []string {
	hosts := []net.IP{s.address.IP}
	if s.address.IP.IsUnspecified() {
		hosts = reachable(interfaceAddresses())
	}

	path := "/"
	if s.token != "" {
		path += s.token + "/"
	}
	var links []string
	for _, host := range hosts {
		links = append(links, "http://"+net.JoinHostPort(host.String(), strconv.Itoa(s.address.Port))+path)
	}
	return links
}

// Public reports whether other devices can connect, and so need the token.
func (s *Server) Public() bool { return s.token != "" }

// interfaceAddresses leaves out what is down, and the bridges of containers and virtual machines.
func interfaceAddresses() (all []net.IP) {
	interfaces, _ := net.Interfaces() // without any, the link is to loopback
	for _, candidate := range interfaces {
		if candidate.Flags&net.FlagRunning == 0 || isVirtual(candidate.Name) {
			continue
		}
		addresses, _ := candidate.Addrs()
		for _, address := range addresses {
			if network, ok := address.(*net.IPNet); ok {
				all = append(all, network.IP)
			}
		}
	}
	return all
}

func isVirtual(name string) bool {
	for _, prefix := range []string{"docker", "veth", "virbr", "br-"} {
		if strings.HasPrefix(name, prefix) {
			return true
		}
	}
	return false
}

// reachable prefers IPv4, of which an interface has one short address.
func reachable(addresses []net.IP) []net.IP {
	var v4, v6 []net.IP
	for _, ip := range addresses {
		switch {
		case !ip.IsGlobalUnicast():
		case ip.To4() != nil:
			v4 = append(v4, ip)
		default:
			v6 = append(v6, ip)
		}
	}

	switch {
	case len(v4) > 0:
		return v4
	case len(v6) > 0:
		return v6
	}
	return []net.IP{net.IPv4(127, 0, 0, 1)}
}

// QRCode draws a link with its quiet zone, two rows to a line. Coloured, it is
// black on white whatever the terminal's theme. Plain, its ink is the dark part.
func QRCode(link string, coloured bool) (string, error) {
	const blackOnWhite, reset = "\x1b[38;5;16;48;5;231m", "\x1b[0m"
	code, err := qrcode.New(link, qrcode.Low)
	if err != nil {
		return "", err
	}

	var text strings.Builder
	for line := range strings.Lines(code.ToSmallString(true)) {
		line = strings.TrimSuffix(line, "\n")
		if coloured {
			line = blackOnWhite + line + reset
		}
		text.WriteString(line + "\n")
	}
	return text.String(), nil
}
