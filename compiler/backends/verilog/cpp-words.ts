/** The words of C++, its libraries and SystemC, at which Verilator stops with a warning if the top module has such a port. */
export const CPP_WORDS: ReadonlySet<string> = new Set(
  `abort alignas alignof and and_eq asm atomic_cancel atomic_commit atomic_noexcept auto bit_vector bitand bitor bool break
  case catch cdecl char char8_t char16_t char32_t class co_await co_return co_yield compl complex concept const const_cast
  const_iterator const_reference consteval constexpr constinit continue decltype default delete deque do double dynamic_cast
  else enum explicit export extern false far float for friend goto huge if import inline int interrupt iterator list long
  map module mutable namespace near new noexcept not not_eq nullptr operator or or_eq override pascal private protected
  public queue reference register reinterpret_cast requires restrict return sc_clock sc_in sc_inout sc_out sc_signal
  sensitive sensitive_neg sensitive_pos set short signed sizeof stack static static_assert static_cast struct switch
  synchronized template this thread_local throw transaction_safe transaction_safe_dynamic true try type_info typedef typeid
  typename uint16_t uint32_t uint8_t union unsigned using vector virtual void volatile wchar_t while xor xor_eq`.split(
    /\s+/,
  ),
);
