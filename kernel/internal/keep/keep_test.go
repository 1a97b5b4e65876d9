package keep

import (
	"bufio"
	"bytes"
	"context"
	"encoding/binary"
	"encoding/csv"
	"errors"
	"fmt"
	"hash/crc32"
	"math"
	"math/big"
	oldrand "math/rand"
	"math/rand/v2"
	"os"
	"path/filepath"
	"reflect"
	"slices"
	"strings"
	"testing"
	"time"

	"pgregory.net/rapid"

	"github.com/pricingkernel/pricingkernel/internal/testkit"
	"github.com/pricingkernel/pricingkernel/lib/fault"
	"github.com/pricingkernel/pricingkernel/lib/process"
	"github.com/pricingkernel/pricingkernel/lib/utility"
)

func variable(name string, address any) Variable { return Variable{Name: name, Address: address} }

// carry saves variables and loads them into those of the same names.
func carry(t interface{ Fatal(...any) }, folder string, from, to []Variable, heldTypes ...any) []Outcome {
	cell := &Cell{Folder: folder, Types: heldTypes}
	outcomes, err := cell.save(fmt.Sprint(rand.Uint64()), from)
	if err != nil {
		t.Fatal(err)
	}
	files := map[string][]Variable{}
	for _, v := range to {
		outcome := outcomes[slices.IndexFunc(outcomes, func(o Outcome) bool { return o.Name == v.Name })]
		if outcome.Lost != "" {
			t.Fatal(v.Name, " holds ", outcome.Lost)
		}
		files[outcome.File] = append(files[outcome.File], v)
	}
	for file, variables := range files {
		if err := cell.load(file, variables); err != nil {
			t.Fatal(err)
		}
	}
	return outcomes
}

func again[T any](t *testing.T, value T, heldTypes ...any) (back T) {
	t.Helper()
	carry(t, t.TempDir(), []Variable{variable("x", &value)}, []Variable{variable("x", &back)}, heldTypes...)
	return back
}

// describe spells out a value with the bits of each number, by ordinary reflection.
func describe(v reflect.Value) string {
	var inner []string
	switch v.Kind() {
	case reflect.Float32, reflect.Float64:
		return fmt.Sprintf("%x", math.Float64bits(v.Float()))
	case reflect.Pointer, reflect.Interface:
		if v.IsNil() {
			return "nil"
		}
		return fmt.Sprintf("%v(%s)", v.Elem().Type(), describe(v.Elem()))
	case reflect.Struct:
		for i := range v.NumField() {
			inner = append(inner, describe(v.Field(i)))
		}
	case reflect.Slice, reflect.Array:
		inner = append(inner, fmt.Sprint(v.IsZero(), v.Cap()))
		for i := range v.Len() {
			inner = append(inner, describe(v.Index(i)))
		}
	case reflect.Map:
		inner = append(inner, fmt.Sprint(v.IsNil()))
		for key, value := range v.Seq2() {
			inner = append(inner, describe(key)+":"+describe(value))
		}
		slices.Sort(inner)
	default:
		return fmt.Sprintf("%#v", v)
	}
	return "{" + strings.Join(inner, ", ") + "}"
}

var leafTypes = []reflect.Type{
	reflect.TypeFor[float64](), reflect.TypeFor[string](), reflect.TypeFor[int8](), reflect.TypeFor[uint64](),
	reflect.TypeFor[bool](), reflect.TypeFor[struct{}](), reflect.TypeFor[any](), reflect.TypeFor[lowerCase](),
}

type lowerCase struct {
	flag   bool
	values []float64
	next   *lowerCase
}

func randomType(t *rapid.T, depth int) reflect.Type {
	switch kind := rapid.IntRange(0, 5).Draw(t, "kind"); {
	case depth == 0 || kind == 0:
		return rapid.SampledFrom(leafTypes).Draw(t, "leaf")
	case kind == 1:
		return reflect.PointerTo(randomType(t, depth-1))
	case kind == 2:
		return reflect.SliceOf(randomType(t, depth-1))
	case kind == 3:
		return reflect.ArrayOf(rapid.IntRange(0, 2).Draw(t, "length"), randomType(t, depth-1))
	case kind == 4:
		return reflect.MapOf(rapid.SampledFrom(leafTypes[:5]).Draw(t, "key"), randomType(t, depth-1))
	}
	return reflect.StructOf([]reflect.StructField{{Name: "A", Type: randomType(t, depth-1)}, {Name: "B", Type: randomType(t, depth-1)}})
}

func fillAtRandom(t *rapid.T, v reflect.Value, depth int) {
	n := rapid.IntRange(0, min(depth, 3)).Draw(t, "size") // 0 for nil
	fresh := func(of reflect.Type) reflect.Value {
		made := reflect.New(of).Elem()
		fillAtRandom(t, made, depth-1)
		return made
	}
	switch kind := v.Kind(); {
	case kind == reflect.Float64:
		odd := []float64{math.NaN(), math.Float64frombits(0x7ff8dead00000001), math.Copysign(0, -1), math.Inf(-1)}
		v.SetFloat(rapid.OneOf(rapid.Float64(), rapid.SampledFrom(odd)).Draw(t, "float"))
	case kind == reflect.String:
		v.SetString(string(rapid.SliceOf(rapid.Byte()).Draw(t, "text")))
	case kind == reflect.Bool:
		v.SetBool(n > 1)
	case v.CanInt():
		v.SetInt(int64(rapid.Int8().Draw(t, "int")))
	case v.CanUint():
		v.SetUint(rapid.Uint64().Draw(t, "uint"))
	case kind == reflect.Struct:
		for i := range v.NumField() {
			fillAtRandom(t, field(v, i), depth)
		}
	case kind == reflect.Array:
		for i := range v.Len() {
			fillAtRandom(t, v.Index(i), depth)
		}
	case n == 0:
	case kind == reflect.Pointer:
		v.Set(fresh(v.Type().Elem()).Addr())
	case kind == reflect.Interface && v.NumMethod() == 0:
		v.Set(fresh(rapid.SampledFrom(leafTypes[:6]).Draw(t, "held")))
	case kind == reflect.Slice:
		v.Set(reflect.MakeSlice(v.Type(), n-1, n-1+rapid.IntRange(0, 2).Draw(t, "spare")))
		for i := range n - 1 {
			v.Index(i).Set(fresh(v.Type().Elem()))
		}
	case kind == reflect.Map:
		v.Set(reflect.MakeMap(v.Type()))
		for range n - 1 {
			v.SetMapIndex(fresh(v.Type().Key()), fresh(v.Type().Elem()))
		}
	}
}

func comesBackWhole(t *rapid.T, folder string, kind reflect.Type) {
	var held []any
	for _, leaf := range leafTypes {
		held = append(held, reflect.New(leaf).Interface())
	}
	value, back := reflect.New(kind), reflect.New(kind)
	fillAtRandom(t, value.Elem(), 4)
	carry(t, folder, []Variable{variable("x", value.Interface())}, []Variable{variable("x", back.Interface())}, held...)
	if got, want := describe(back), describe(value); got != want {
		t.Fatalf("got  %s\nwant %s", got, want)
	}
}

func TestRandomValuesOfRandomTypesComeBackWhole(t *testing.T) {
	folder := t.TempDir()
	testkit.Property(t, func(t *rapid.T) {
		for range 10 {
			comesBackWhole(t, folder, randomType(t, 3))
		}
	})
}

func TestSlicesOfOneArrayStayOne(t *testing.T) {
	folder := t.TempDir()
	testkit.Property(t, func(t *rapid.T) {
		array := make([]int, 12)
		var original, copied [4][]int
		var from, to []Variable
		for i := range original {
			cuts := rapid.SliceOfN(rapid.IntRange(0, len(array)), 3, 3).Draw(t, "cuts")
			slices.Sort(cuts)
			original[i] = array[cuts[0]:cuts[1]:cuts[2]]
			from, to = append(from, variable(fmt.Sprint(i), &original[i])), append(to, variable(fmt.Sprint(i), &copied[i]))
		}
		carry(t, folder, from, to)
		for _, views := range []*[4][]int{&original, &copied} {
			for i := range views {
				views[i] = append(views[i], 0)
				for k := range views[i] {
					views[i][k] = 10*views[i][k] + i + 1
				}
			}
		}
		if !reflect.DeepEqual(original, copied) {
			t.Fatalf("got %v, want %v", copied, original)
		}
	})
}

func TestPointersLeadWhereTheyLed(t *testing.T) {
	type world struct {
		ring    lowerCase
		inner   *bool
		a, b    map[string]int
		builder strings.Builder
		alone   []float64
	}
	list := func(w *world) []Variable {
		return []Variable{variable("inner", &w.inner), variable("ring", &w.ring), variable("a", &w.a), variable("b", &w.b), variable("builder", &w.builder), variable("alone", &w.alone)}
	}
	// Fields of one struct stand in for variables, which never overlap either.
	before, after := &world{a: map[string]int{}, alone: make([]float64, 1000)}, &world{}
	before.ring.next, before.inner, before.b = &lowerCase{next: &before.ring}, &before.ring.flag, before.a
	before.builder.WriteString("a")
	outcomes := carry(t, t.TempDir(), list(before), list(after))

	*after.inner, after.a["k"] = true, 7
	after.builder.WriteString("b") // which panics in a copy
	if after.ring.next.next != &after.ring || !after.ring.flag || after.b["k"] != 7 || after.builder.String() != "ab" || before.ring.flag {
		t.Errorf("got %+v", after)
	}
	files := map[string]bool{}
	for _, o := range outcomes {
		if files[o.File] = true; o.Name == "alone" && o.Size != 8024 {
			t.Errorf("1000 numbers take %d bytes", o.Size)
		}
	}
	if len(files) != 4 {
		t.Errorf("want a file for each of four groups: %+v", outcomes)
	}
}

func TestALongListNeedsNoDeepStack(t *testing.T) {
	var head *lowerCase
	for range 100_000 {
		head = &lowerCase{next: head}
	}
	length := 0
	for node := again(t, head); node != nil; node = node.next {
		length++
	}
	if length != 100_000 {
		t.Errorf("%d nodes came back", length)
	}
}

func TestGeneratorsKeepTheirPosition(t *testing.T) {
	type generator interface{ NormFloat64() float64 }
	for _, rng := range []generator{process.Seeded(3), rand.New(rand.NewPCG(1, 2)), rand.New(rand.NewChaCha8([32]byte{1})), oldrand.New(oldrand.NewSource(1))} {
		rng.NormFloat64()
		back := again(t, rng, new(*rand.Rand), new(*oldrand.Rand), new(*rand.PCG), new(*rand.ChaCha8))
		for range 100 {
			testkit.Near(t, "a draw", back.NormFloat64(), rng.NormFloat64(), 0)
		}
	}
}

func TestErrorsAndTimesKeepTheirMeaning(t *testing.T) {
	_, missing := os.Open(filepath.Join(t.TempDir(), "none"))
	err := errors.Join(utility.CRRA{}.Validate(), missing, errors.New("mine"))
	back := again(t, err, new(*os.PathError), reflect.New(reflect.TypeOf(errors.Unwrap(missing))).Interface())
	if back.Error() != err.Error() || !errors.Is(back, fault.ErrBadInput) || !errors.Is(back, os.ErrNotExist) || errors.Is(back, fault.ErrNoConvergence) {
		t.Errorf("got %v", back)
	}
	now := time.Now()
	if back := again(t, now); !back.Equal(now) || back.Location() != time.Local || strings.Contains(back.String(), "m=") {
		t.Errorf("got %v for %v", back, now)
	}
	if n := new(big.Int).Lsh(big.NewInt(3), 200); again(t, n).Cmp(n) != 0 {
		t.Error("a big number changed")
	}
}

func TestWhatBelongsToAProcessIsRefused(t *testing.T) {
	for what, value := range map[string]any{
		"a function":     map[string][]func(){"k": {nil, func() {}}},
		"a channel":      struct{ C chan int }{make(chan int)},
		"an open file":   bufio.NewReader(os.Stdin),
		"a context":      context.Background(),
		"a timer":        time.NewTimer(0),
		"a reflect.Type": reflect.TypeFor[int](),
		"error variable": fmt.Errorf("reading: %w", csv.ErrFieldCount),
		"its own":        binary.LittleEndian,
	} {
		outcomes, err := (&Cell{Folder: t.TempDir()}).save("", []Variable{variable("x", &value)})
		if err != nil || !strings.Contains(outcomes[0].Lost, what) || outcomes[0].File != "" {
			t.Errorf("%s: got %+v, %v", what, outcomes, err)
		}
	}
}

func TestOnlyChangesAreSaved(t *testing.T) {
	same, edited, source := map[int]string{1: "a", 2: "b", 3: "c"}, map[int]string{1: "a", 2: "b"}, []float64{1}
	follower, bystander, pointee, closure := 1, 2, 3, func() {}
	var pointer *int
	variables := []Variable{
		variable("same", &same), variable("edited", &edited), variable("pointer", &pointer),
		{Name: "source", Address: &source, Recipe: true},
		{Name: "follower", Address: &follower, Recipe: true, Follows: []string{"source"}},
		{Name: "closure", Address: &closure, Recipe: true, Follows: []string{"source"}},
		{Name: "bystander", Address: &bystander, Recipe: true},
		{Name: "pointee", Address: &pointee, Recipe: true},
	}
	cell := (&Cell{Folder: t.TempDir()}).Watch(variables...)
	edited[1], edited[2], source[0], pointer = "b", "a", 2, &pointee
	outcomes, err := cell.save("", variables)
	testkit.NoError(t, err)
	var saved []string
	for _, o := range outcomes {
		saved = append(saved, fmt.Sprint(o.Name, " ", o.Changed))
	}
	slices.Sort(saved)
	if want := []string{"edited true", "follower false", "pointee false", "pointer true", "source true"}; !slices.Equal(saved, want) {
		t.Errorf("saved %q, want %q", saved, want)
	}
}

func TestTypesAreSpeltAsACellWould(t *testing.T) {
	for want, value := range map[string]any{
		"map[string][]*«math/rand/v2».PCG": map[string][]*rand.PCG{},
		`struct{A [2]interface{} "k:\"v\""; «time».Month}`: struct {
			A [2]any `k:"v"`
			time.Month
		}{},
	} {
		if got, ok := spell(reflect.TypeOf(value)); got != want || !ok {
			t.Errorf("got %s, want %s", got, want)
		}
	}
	if got, _ := spellName("main.pair[int,*math/big.Int]"); got != "pair[int,*«math/big».Int]" {
		t.Errorf("got %s", got)
	}
}

type sample struct {
	list  *lowerCase
	table map[any][]string
}

func sampleFile(t testing.TB) []byte {
	value := sample{&lowerCase{values: []float64{1, 2}, next: &lowerCase{}}, map[any][]string{"k": {"v"}, 2.5: nil}}
	var file bytes.Buffer
	testkit.NoError(t, encode(&file, []*survey{surveyOf(variable("x", &value))}))
	return file.Bytes()
}

func TestADamagedFileOrAnotherTypeIsRefused(t *testing.T) {
	file := sampleFile(t)
	testkit.NoError(t, decode(file, []Variable{variable("x", new(sample))}, nil))
	for i := range file {
		flipped := slices.Clone(file)
		flipped[i] ^= 4
		for _, damaged := range [][]byte{flipped, file[:i]} {
			testkit.Fails(t, decode(damaged, []Variable{variable("x", new(sample))}, nil), errDamaged)
		}
	}
	type sample struct {
		table map[any][]string
		list  *lowerCase
	}
	testkit.Fails(t, decode(file, []Variable{variable("x", &sample{table: nil, list: nil})}, nil), errTypeChanged)
}

// The checksum is made right, so that the decoder itself meets the damage.
func FuzzDecode(f *testing.F) {
	file := sampleFile(f)
	f.Add(file[:len(file)-crc32.Size])
	f.Fuzz(func(t *testing.T, body []byte) {
		file := binary.BigEndian.AppendUint32(slices.Clone(body), crc32.Checksum(body, checksumTable))
		if err := decode(file, []Variable{variable("x", new(sample))}, nil); err != nil && !errors.Is(err, errDamaged) && !errors.Is(err, errTypeChanged) {
			t.Error(err)
		}
	})
}
