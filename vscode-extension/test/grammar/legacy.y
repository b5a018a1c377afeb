// SYNTAX TEST "source.yagi-legacy" "the legacy dialect"

  /* A licence
//^^^^^^^^^^^^ comment.block.yagi
     fluent "text */ fact door[{"C-RS1", "a\"}][String];
//   ^^^^^^^^^^^^^^^ comment.block.yagi
//                   ^^^^ storage.type.yagi
//                        ^^^^ entity.name.type.fact.yagi
//                              ^^^^^^^ string.quoted.double.yagi
//                                              ^^^^^^ support.type.primitive.yagi
  @include "a.y"; // why
//^^^^^^^^ keyword.control.import.yagi
//                ^^^^^^ comment.line.double-slash.yagi
  action go($to) external ($status)
//^^^^^^ storage.type.yagi
//       ^^ entity.name.function.action.yagi
//          ^^^ variable.other.readwrite.yagi
//               ^^^^^^^^ keyword.control.yagi
  precondition: not (<$to, _> in signal);
//^^^^^^^^^^^^ keyword.control.yagi
//              ^^^ keyword.operator.logical.yagi
//                         ^ constant.language.wildcard.yagi
//                               ^^^^^^ variable.other.property.yagi
  end   action
//^^^^^^^^^^^^ storage.type.yagi
  exogenous-event moved() on += {5}; end exogenous-event
//^^^^^^^^^^^^^^^ storage.type.yagi
//                ^^^^^ entity.name.function.yagi
//                           ^^ keyword.operator.assignment.yagi
//                               ^ constant.numeric.yagi
//                                   ^^^^^^^^^^^^^^^^^^^ storage.type.yagi
  for $n in enum do go($n); end for
//^^^ keyword.control.yagi
//          ^^^^ variable.other.property.yagi
//                  ^^ entity.name.function.yagi
//                          ^^^^^^^ keyword.control.yagi
