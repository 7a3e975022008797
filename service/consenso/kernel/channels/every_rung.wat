;; Channel B. This code is the same for every plant: a program is only data to it.
;;
;; Memory begins with the relays, a byte each. every_rung.py places the rest.
;;
;; A branch is three words: a relay's slot, where to go if it is up, and where if it is down.
;; The places 0 and 1 are ends, and mean "open" and "conducts".
;; A rung is six words: a copy of its first branch, its kind, its target and its operand.
(module
  (memory (export "memory") 1 32768)
  (global $free (export "free") (mut i32) (i32.const 0))
  (global $rungs (export "rungs") (mut i32) (i32.const 0))
  (global $rungs_end (export "rungs_end") (mut i32) (i32.const 0))
  (global $starts (export "starts") (mut i32) (i32.const 0))
  (global $presets (export "presets") (mut i32) (i32.const 0))
  (global $counts (export "counts") (mut i32) (i32.const 0))
  (global $relay_count (export "relay_count") (mut i32) (i32.const 0))
  (global $parallel (export "parallel") (mut i32) (i32.const 0))
  (global $term_starts (export "term_starts") (mut i32) (i32.const 0))
  (global $terms (export "terms") (mut i32) (i32.const 0))

  ;; ---- At start: networks become branches.

  (func $word (param $array i32) (param $index i32) (result i32)
    (i32.load (i32.add (local.get $array) (i32.shl (local.get $index) (i32.const 2)))))

  (func $branch (param $slot i32) (param $up i32) (param $down i32) (result i32)
    (local $at i32)
    (local.set $at (global.get $free))
    (global.set $free (i32.add (local.get $at) (i32.const 12)))
    (if (i32.ge_u (i32.shr_u (global.get $free) (i32.const 16)) (memory.size))
      (then (drop (memory.grow (i32.const 4)))))
    (i32.store (local.get $at) (local.get $slot))
    (i32.store offset=4 (local.get $at) (local.get $up))
    (i32.store offset=8 (local.get $at) (local.get $down))
    (local.get $at))

  ;; Where to enter a literal that leads to $yes if it conducts, and to $no if it does not.
  ;; Its last term is laid first, so every branch leads to a lower place than its own.
  (func $lay (param $literal i32) (param $yes i32) (param $no i32) (result i32)
    (local $number i32) (local $term i32) (local $in_parallel i32) (local $entry i32)
    (if (i32.and (local.get $literal) (i32.const 1))
      (then (local.get $yes) (local.set $yes (local.get $no)) (local.set $no)))
    (local.set $number (i32.shr_u (local.get $literal) (i32.const 1)))
    (if (i32.lt_u (local.get $number) (global.get $relay_count))
      (then (return (call $branch (local.get $number) (local.get $yes) (local.get $no)))))
    (local.set $number (i32.sub (local.get $number) (global.get $relay_count)))
    (local.set $in_parallel (i32.load8_u (i32.add (global.get $parallel) (local.get $number))))
    (local.set $entry (select (local.get $no) (local.get $yes) (local.get $in_parallel)))
    (local.set $term
      (call $word (global.get $term_starts) (i32.add (local.get $number) (i32.const 1))))
    (loop $terms
      (if (i32.gt_u (local.get $term) (call $word (global.get $term_starts) (local.get $number)))
        (then
          (local.set $term (i32.sub (local.get $term) (i32.const 1)))
          (local.set $entry
            (call $lay
              (call $word (global.get $terms) (local.get $term))
              (select (local.get $yes) (local.get $entry) (local.get $in_parallel))
              (select (local.get $entry) (local.get $no) (local.get $in_parallel))))
          (br $terms))))
    (local.get $entry))

  ;; A rung arrives with its condition's literal in its first word.
  (func (export "lay_out")
    (local $rung i32) (local $entry i32)
    (local.set $rung (global.get $rungs))
    (loop $next
      (if (i32.lt_u (local.get $rung) (global.get $rungs_end))
        (then
          (local.set $entry (call $lay (i32.load (local.get $rung)) (i32.const 1) (i32.const 0)))
          (if (i32.lt_u (local.get $entry) (i32.const 2))
            (then (local.set $entry
              (call $branch (i32.const 0) (local.get $entry) (local.get $entry)))))
          (memory.copy (local.get $rung) (local.get $entry) (i32.const 12))
          (if (i32.eq (i32.load offset=12 (local.get $rung)) (i32.const 1))
            (then (i32.store offset=20 (local.get $rung)
              (call $lay (i32.load offset=20 (local.get $rung)) (i32.const 1) (i32.const 0)))))
          (local.set $rung (i32.add (local.get $rung) (i32.const 24)))
          (br $next)))))

  ;; ---- In every scan.

  ;; A branch that leads upward is damaged, and might never end. So it traps.
  (func $walk (param $at i32) (result i32)
    (local $next i32)
    (loop $on
      (if (i32.ge_u (local.get $at) (i32.const 2))
        (then
          (local.set $next
            (select (i32.load offset=4 (local.get $at)) (i32.load offset=8 (local.get $at))
              (i32.load8_u (i32.load (local.get $at)))))
          (if (i32.ge_u (local.get $next) (local.get $at)) (then unreachable))
          (local.set $at (local.get $next))
          (br $on))))
    (local.get $at))

  ;; The level of the coil of a latch (1), an edge (2, 3) or a timer (4).
  (func $remember (param $rung i32) (param $powered i32) (param $now i64) (result i32)
    (local $kind i32) (local $operand i32) (local $was i32) (local $start i32)
    (local.set $kind (i32.load offset=12 (local.get $rung)))
    (local.set $operand (i32.load offset=20 (local.get $rung)))
    (if (i32.eq (local.get $kind) (i32.const 1))
      (then (return (i32.and
        (i32.or (local.get $powered) (i32.load8_u (i32.load offset=16 (local.get $rung))))
        (i32.eqz (call $walk (local.get $operand)))))))
    (if (i32.lt_u (local.get $kind) (i32.const 4))
      (then
        (local.set $was (i32.load8_u (local.get $operand)))
        (i32.store8 (local.get $operand) (local.get $powered))
        (return (select
          (i32.gt_u (local.get $powered) (local.get $was))
          (i32.lt_u (local.get $powered) (local.get $was))
          (i32.eq (local.get $kind) (i32.const 2))))))
    (local.set $operand (i32.shl (local.get $operand) (i32.const 3)))
    (local.set $start (i32.add (global.get $starts) (local.get $operand)))
    (if (i32.eqz (local.get $powered))
      (then
        (i64.store (local.get $start) (i64.const 0x8000000000000000))
        (return (i32.const 0))))
    (if (i64.eq (i64.load (local.get $start)) (i64.const 0x8000000000000000))
      (then (i64.store (local.get $start) (local.get $now))))
    (i64.ge_s
      (i64.sub (local.get $now) (i64.load (local.get $start)))
      (i64.load (i32.add (global.get $presets) (local.get $operand)))))

  (func (export "scan") (param $now i64)
    (local $rung i32) (local $end i32) (local $at i32) (local $next i32) (local $count i32)
    (local.set $rung (global.get $rungs))
    (local.set $end (global.get $rungs_end))
    (if (i32.eq (local.get $rung) (local.get $end)) (then (return)))
    (loop $rungs
      (local.set $at
        (select (i32.load offset=4 (local.get $rung)) (i32.load offset=8 (local.get $rung))
          (i32.load8_u (i32.load (local.get $rung)))))
      ;; $walk again, in line: a call for each rung would add half to the time.
      (loop $on
        (if (i32.ge_u (local.get $at) (i32.const 2))
          (then
            (local.set $next
              (select (i32.load offset=4 (local.get $at)) (i32.load offset=8 (local.get $at))
                (i32.load8_u (i32.load (local.get $at)))))
            (if (i32.ge_u (local.get $next) (local.get $at)) (then unreachable))
            (local.set $at (local.get $next))
            (br $on))))
      (if (i32.eqz (i32.load offset=12 (local.get $rung)))
        (then (i32.store8 (i32.load offset=16 (local.get $rung)) (local.get $at)))
        (else
          (if (i32.eq (i32.load offset=12 (local.get $rung)) (i32.const 5))
            (then
              (local.set $count (i32.add (global.get $counts)
                (i32.shl (i32.load offset=16 (local.get $rung)) (i32.const 3))))
              (i64.store (local.get $count)
                (i64.add (i64.load (local.get $count)) (i64.extend_i32_u (local.get $at)))))
            (else (i32.store8 (i32.load offset=16 (local.get $rung))
              (call $remember (local.get $rung) (local.get $at) (local.get $now)))))))
      (local.set $rung (i32.add (local.get $rung) (i32.const 24)))
      (br_if $rungs (i32.lt_u (local.get $rung) (local.get $end))))))
