#import <GNUstepBase/GSMime.h>
#include <deque>

extern "C" void *_Block_copy(const void *);

static std::deque<dispatch_block_t> queue;
static bool isOnQueue;

void dispatch_async(dispatch_queue_t, dispatch_block_t block) {
  queue.push_back((__bridge dispatch_block_t)_Block_copy((__bridge void *)block));
}

void *dispatch_get_specific(const void *key) {
  return isOnQueue ? (void *)key : nullptr;
}

void drainQueue() {
  for (; !queue.empty(); queue.pop_front()) {
    isOnQueue = true;
    queue.front()();
  }
}

CFStringEncoding CFStringConvertIANACharSetNameToEncoding(CFStringRef name) {
  NSDictionary *known = @{
    @"utf-8" : @(NSUTF8StringEncoding),
    @"us-ascii" : @(NSASCIIStringEncoding),
    @"iso-8859-1" : @(NSISOLatin1StringEncoding),
    @"latin1" : @(NSISOLatin1StringEncoding),
    @"cp819" : @(NSISOLatin1StringEncoding),
    @"csisolatin1" : @(NSISOLatin1StringEncoding),
    @"windows-1251" : @(NSWindowsCP1251StringEncoding),
    @"shift_jis" : @(NSShiftJISStringEncoding),
    @"utf-16le" : @((long)NSUTF16LittleEndianStringEncoding),
  };
  NSString *label = [(__bridge NSString *)name lowercaseString];
  return known[label] ? (NSStringEncoding)[known[label] longValue] : [GSMimeDocument encodingFromCharset:label];
}

CFStringRef mimeTypeOfExtension(CFStringRef extension) {
  NSDictionary *types = @{@"png" : @"image/png", @"txt" : @"text/plain", @"json" : @"application/json"};
  return (__bridge CFStringRef)types[(__bridge id)extension ?: @""];
}

@implementation NSDictionary (Apple)
- (void)eachPair:(void (^)(id, id, BOOL *))block {
  BOOL stop;
  for (id key in self.allKeys) block(key, [self objectForKey:key], &stop);
}
@end

@implementation NSURLResponse (Apple)
- (NSString *)fileName {
  return self.URL.lastPathComponent;
}
@end

@implementation NSString (Apple)
/** Apple's guesser is closed. This one never finds an encoding. */
+ (NSStringEncoding)stringEncodingForData:(NSData *)data
                          encodingOptions:(NSDictionary *)options
                          convertedString:(NSString **)text
                      usedLossyConversion:(BOOL *)lossy {
  return (NSStringEncoding)0;
}
@end

static NSData *contentsOfDataURL(NSURL *url) {
  NSArray *halves = [url.absoluteString componentsSeparatedByString:@","];
  if ([halves[0] hasSuffix:@";base64"]) return fromBase64(halves.lastObject);
  return [[halves.lastObject stringByRemovingPercentEncoding] dataUsingEncoding:NSUTF8StringEncoding];
}

@implementation NSData (Apple)
+ (id)dataWithContentsOfURL:(NSURL *)url options:(NSUInteger)options error:(NSError **)error {
  NSData *data = url.isFileURL ? [StubFileManager files][url.path] : contentsOfDataURL(url);
  if (!data) *error = RCTErrorWithMessage(@"The file could not be opened.");
  return data;
}
@end

@implementation StubFileManager
+ (NSMutableDictionary *)files {
  static NSMutableDictionary *files = [NSMutableDictionary new];
  return files;
}

- (NSDictionary *)attributesOfItemAtPath:(NSString *)path error:(NSError **)error {
  NSData *data = [StubFileManager files][path ?: @""];
  if (data) return @{NSFileSize : @(data.length)};
  *error = RCTErrorWithMessage(@"The file could not be opened.");
  return nil;
}
@end

@implementation StubComponents
- (instancetype)initWithURL:(NSURL *)url resolvingAgainstBaseURL:(BOOL)resolves {
  NSArray *halves = [[url.absoluteString substringFromIndex:url.scheme.length + 1] componentsSeparatedByString:@"?"];
  NSMutableArray *items = [NSMutableArray new];
  for (NSString *pair in halves.count > 1 ? [halves[1] componentsSeparatedByString:@"&"] : @[]) {
    NSArray *sides = [pair componentsSeparatedByString:@"="];
    [items addObject:[NSURLQueryItem queryItemWithName:sides[0] value:sides.lastObject]];
  }
  self.path = halves[0];
  self.queryItems = items;
  return self;
}
@end

@implementation StubOperation
+ (instancetype)blockOperationWithBlock:(dispatch_block_t)block {
  StubOperation *operation = [self new];
  operation.block = block;
  return operation;
}

- (void)addExecutionBlock:(dispatch_block_t)block {
  self.block = block;
}

- (void)cancel {
  self.isCancelled = YES;
}
@end

@implementation StubQueue
- (void)addOperation:(StubOperation *)operation {
  dispatch_async(nil, ^{
    // On a device this is another thread.
    isOnQueue = false;
    if (!operation.isCancelled) operation.block();
    operation.isFinished = YES;
  });
}
@end
