// Package installed remembers the responders that were installed, so that later
// commands know where to call.
//
// The record is one file in the database's folder. All databases there share it,
// as they share the hardware, and it travels with the folder.
package installed

import (
	"encoding/json"
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"slices"

	"lra1bench/bench/responder"
	"lra1bench/cmd/lra1bench/internal/draft"
	"lra1bench/driver"
	"lra1bench/driver/radio"
	"lra1bench/internal/message"
)

// Responder is one module that was made a responder.
type Responder struct {
	Serial    int           `json:"serial"`
	Simulated bool          `json:"simulated"`
	Mode      radio.Mode    `json:"home_mode"`
	Channel   radio.Channel `json:"channel"`
	Group     driver.Group  `json:"group"`
	// A responder with an Address has a Name, unless another module has been given that since.
	Name    string         `json:"name,omitzero"`
	Address driver.Address `json:"address,omitzero"`
	Relay   bool           `json:"relay,omitzero"`
}

// Node returns how it is called.
func (r Responder) Node() responder.Node {
	return responder.Node{Address: r.Address, Relay: r.Relay, Serial: r.Serial}
}

// Home returns where it waits.
func (r Responder) Home() responder.Home {
	return responder.Home{Mode: r.Mode, Channel: r.Channel, Group: r.Group}
}

// Is reports whether it is the given module.
func (r Responder) Is(module driver.Info) bool {
	return r.Serial == module.Serial && r.Simulated == module.Simulated
}

// File is the path of a record. It exists only while it lists a responder.
type File string

// Beside returns the record that goes with a database.
func Beside(database string) File {
	return File(filepath.Join(filepath.Dir(database), "lra1-responders.json"))
}

type document struct {
	Responders []Responder `json:"responders"`
}

// Read returns the responders, the latest first.
func (f File) Read() ([]Responder, error) {
	text, err := os.ReadFile(string(f))
	if errors.Is(err, fs.ErrNotExist) {
		return nil, nil
	}
	if err != nil {
		return nil, err
	}

	responders, err := parse(text)
	if err != nil {
		return nil, message.Errorf("%s is damaged (%w): delete it", f, err)
	}
	return responders, nil
}

func parse(text []byte) ([]Responder, error) {
	var d document
	if err := json.Unmarshal(text, &d); err != nil {
		return nil, err
	}

	for _, r := range d.Responders {
		if !r.Mode.Known() {
			return nil, message.Errorf("module %d has no home mode", r.Serial)
		}
		if err := r.Home().Validate(); err != nil {
			return nil, err
		}
	}
	return d.Responders, nil
}

// Remember makes the module the latest responder.
func (f File) Remember(module driver.Info, home responder.Home) error {
	return f.RememberNamed(module, home, "", responder.Node{})
}

// RememberNamed is Remember for a responder with an address. Any other module loses the name.
func (f File) RememberNamed(module driver.Info, home responder.Home, name string, node responder.Node) error {
	responders, err := f.Read()
	if err != nil {
		return err
	}

	latest := Responder{Serial: module.Serial, Simulated: module.Simulated, Mode: home.Mode, Channel: home.Channel, Group: home.Group}
	latest.Name, latest.Address, latest.Relay = name, node.Address, node.Relay
	for i, r := range responders {
		if r.Name == name {
			responders[i].Name = ""
		}
	}
	return f.write(slices.Insert(without(responders, module), 0, latest))
}

// Forget drops the module, if it is listed.
func (f File) Forget(module driver.Info) error {
	responders, err := f.Read()
	if err != nil {
		return err
	}

	switch others := without(responders, module); len(others) {
	case len(responders):
		return nil
	case 0:
		return os.Remove(string(f))
	default:
		return f.write(others)
	}
}

func without(responders []Responder, module driver.Info) []Responder {
	return slices.DeleteFunc(slices.Clone(responders), func(r Responder) bool { return r.Is(module) })
}

// write replaces the file only once all is written.
func (f File) write(responders []Responder) error {
	text, err := json.MarshalIndent(document{responders}, "", "  ")
	if err != nil {
		return err
	}

	next, err := draft.Create(string(f))
	if err != nil {
		return err
	}
	defer func() { _ = os.Remove(next.Name()) }() // gone already if all went well
	_, err = next.Write(append(text, '\n'))
	if err := errors.Join(err, next.Close()); err != nil {
		return err
	}
	return os.Rename(next.Name(), string(f))
}
