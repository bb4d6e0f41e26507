package sdp_test
import ("testing";"os";"strings";"fmt";"path/filepath";"syscall";"math/rand/v2"
"github.com/gopep/gopep/sdp"
"github.com/gopep/gopep/sdp/sdpa")
func cpu() float64 { var r syscall.Rusage; syscall.Getrusage(0,&r); return float64(r.Utime.Nano()+r.Stime.Nano())/1e9 }
func TestZZ(t *testing.T){
 for _,f:=range strings.Fields(os.Getenv("F")){
  r,_:=os.Open(f); p,err:=sdpa.Read(r); if err!=nil{t.Fatal(err)}
  c:=cpu()
  s,_:=sdp.NewSolver(p)
  for range 60 { if s.Step(t.Context())!=nil {break}; q:=s.Progress(); if os.Getenv("V")!="" {fmt.Printf("%+.3v %.2f\n",q,cpu()-c)}; if q.Error<1e-7*max(q.Primal,-q.Primal){break} }
  q:=s.Progress()
  fmt.Printf("%s:%d/%.2fs ",strings.TrimSuffix(filepath.Base(f),".dat-s"),q.Iteration,cpu()-c); if q.Error>1e-7*max(q.Primal,-q.Primal){fmt.Printf("(%.0e) ",q.Error/q.Primal)}
 }
}
func TestSeed(t *testing.T){
 for _,f:=range strings.Fields(os.Getenv("S")){
  var seed int; fmt.Sscan(f,&seed)
  random := rand.New(rand.NewPCG(uint64(seed), 13))
  want := []sdp.Status{sdp.Optimal, sdp.Infeasible, sdp.Unbounded}[seed%3]
  p, value := plant(random, want)
  fmt.Println("SEED",seed,want,value,p.objective,p.blocks,p.equality)
  if want != sdp.Unbounded && random.IntN(2) == 0 { p.loosen(); fmt.Println("loose") }
  o:=[]int{0, 3, 15}[random.IntN(3)]
  r,_:=sdp.Solve(t.Context(),p.inUnits(o),sdp.Settings{Monitor:func(q sdp.Progress){ if os.Getenv("V")!="" && true {fmt.Printf("%.3v\n",q)}}})
  fmt.Printf("orders %d %s [%v %v] %v X%.3v z%.3v y%.3v\n",o,r.Status,r.Lower,r.Upper,r.Iteration,r.X,r.Inequalities,r.Equalities)
 }
}
