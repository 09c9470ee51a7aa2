// Lets code that clang compiled for libobjc2, with ARC, run on GCC's runtime, which is the one that Debian's GNUstep
// uses. Nothing is ever freed.
#include <cstring>
#include <objc/message.h>
#include <objc/runtime.h>
#include <unwind.h>

// What clang writes into an object file for each class and category.

struct Ivars {
  int count;
  struct {
    const char *name, *type;
    int offset;
  } list[1];
};

struct RawClass {
  RawClass *meta;
  const char *super, *name;
  long version, info, size;
  Ivars *ivars;
  void *methods, *table, *subclasses, *siblings, *protocols, *gc;
  long abi;
  int **offsets;
};

struct RawCategory {
  const char *name, *className;
  void *methods, *classMethods, *protocols;
};

struct Symbols {
  long selectorCount;
  void *selectors;
  unsigned short classes, categories;
  void *definitions[1];
};

struct Module {
  long version, size;
  const char *name;
  Symbols *symbols;
};

struct Slot {
  void *owner, *cachedFor, *types;
  int version;
  IMP method;
};

/** The parent is registered already, or comes earlier in the same file. */
static long sizeOfParent(RawClass **classes, int index) {
  for (int earlier = 0; earlier < index; earlier++) {
    if (!strcmp(classes[earlier]->name, classes[index]->super)) return classes[earlier]->size;
  }
  return class_getInstanceSize(objc_lookUpClass(classes[index]->super));
}

/** A non-fragile class gives its size, negated, and its offsets from the end of its parent. GCC wants them whole. */
static void makeFragile(RawClass *each, long parentSize) {
  long base = (parentSize + 15) & ~15L;
  each->size = base - each->size + 16;
  for (int index = 0; each->ivars && index < each->ivars->count; index++) {
    each->ivars->list[index].offset += base;
    *each->offsets[index] = each->ivars->list[index].offset;
  }
  each->protocols = each->meta->protocols = nullptr;
  each->info &= 3;
  each->meta->info &= 3;
}

static Slot *slotOf(IMP method) {
  static Slot slot;
  slot.method = method;
  return &slot;
}

static id send(id receiver, const char *name) {
  SEL selector = sel_registerName(name);
  return ((id (*)(id, SEL))objc_msg_lookup(receiver, selector))(receiver, selector);
}

static id *field(id self, long offset) {
  return (id *)((char *)self + offset);
}

/** One pool, which is never drained. */
void openPool() {
  send((id)objc_lookUpClass("NSAutoreleasePool"), "new");
}

extern "C" {
void __real___objc_exec_class(Module *);
void *_Block_copy(const void *);
extern void *_NSConcreteStackBlock[32], *_NSConcreteMallocBlock[32], *_NSConcreteGlobalBlock[32];

void __wrap___objc_exec_class(Module *module) {
  Symbols *symbols = module->symbols;
  RawClass **classes = (RawClass **)symbols->definitions;
  RawCategory **categories = (RawCategory **)(classes + symbols->classes);
  for (int index = 0; index < symbols->classes; index++) makeFragile(classes[index], sizeOfParent(classes, index));
  for (int index = 0; index < symbols->categories; index++) categories[index]->protocols = nullptr;
  module->version = 8;
  module->size = sizeof(Module);
  __real___objc_exec_class(module);
}

Slot *objc_msg_lookup_sender(id *receiver, SEL name, id) { return slotOf(objc_msg_lookup(*receiver, name)); }
Slot *objc_slot_lookup_super(objc_super *parent, SEL name) { return slotOf(objc_msg_lookup_super(parent, name)); }

/** Objects are kept by a retain that is never undone. Blocks are no objects here, and only move off the stack. */
id objc_retain(id value) {
  void *kind = value ? *(void **)value : nullptr;
  bool isBlock = kind == _NSConcreteStackBlock || kind == _NSConcreteMallocBlock || kind == _NSConcreteGlobalBlock;
  return !kind || isBlock ? value : send(value, "retain");
}

id objc_retainBlock(id block) {
  return block && *(void **)block == _NSConcreteStackBlock ? (id)_Block_copy(block) : block;
}

void objc_release(id) {}
void *objc_autoreleasePoolPush() { return nullptr; }
void objc_autoreleasePoolPop(void *) {}
id objc_autorelease(id value) { return value; }
id objc_autoreleaseReturnValue(id value) { return value; }
id objc_retainAutorelease(id value) { return value; }
id objc_retainAutoreleaseReturnValue(id value) { return value; }
id objc_retainAutoreleasedReturnValue(id value) { return value; }
void objc_storeStrong(id *place, id value) { *place = objc_retain(value); }
id objc_storeWeak(id *place, id value) { return *place = value; }
id objc_initWeak(id *place, id value) { return *place = value; }
id objc_loadWeakRetained(id *place) { return *place; }
void objc_copyWeak(id *to, id *from) { *to = *from; }
void objc_moveWeak(id *to, id *from) { *to = *from; }
void objc_destroyWeak(id *) {}
id __wrap_objc_getProperty(id self, SEL, long at, bool) { return *field(self, at); }
void objc_setProperty_atomic(id self, SEL, id value, long at) { *field(self, at) = objc_retain(value); }
void objc_setProperty_atomic_copy(id self, SEL, id value, long at) { *field(self, at) = objc_retainBlock(value); }
void objc_setProperty_nonatomic_copy(id self, SEL, id value, long at) { *field(self, at) = objc_retainBlock(value); }

// Only the linker needs these: the inspector, whose class is nil here, the blob collector, and a type for @catch.
long __objc_class_name_RCTInspectorNetworkReporter, _ZTVN7gnustep7libobjc22__objc_class_type_infoE[8];
void _ZN8facebook5react16RCTBlobCollector7installEP14RCTBlobManager() {}
void _ZN8facebook5react16RCTBlobCollector7installERNS_3jsi7RuntimeEP14RCTBlobManager() {}

/** No @catch ever matches, so every exception ends the process, as an uncaught one ends an app. */
_Unwind_Reason_Code __gnustep_objcxx_personality_v0() { return _URC_CONTINUE_UNWIND; }
}
