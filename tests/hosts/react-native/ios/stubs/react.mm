#include <zlib.h>

NSError *RCTErrorWithMessage(NSString *message) {
  return [NSError errorWithDomain:@"stub" code:0 userInfo:@{NSLocalizedDescriptionKey : message}];
}

/** As React Native's, it leaves alone what is empty or gzipped already. */
NSData *RCTGzipData(NSData *data, float) {
  if (data.length == 0 || (data.length > 1 && !memcmp(data.bytes, "\x1f\x8b", 2))) return data;
  NSMutableData *out = [NSMutableData dataWithLength:data.length * 2 + 99];
  z_stream stream = {(Bytef *)data.bytes, (uInt)data.length, 0, (Bytef *)out.mutableBytes, (uInt)out.length};
  deflateInit2(&stream, Z_DEFAULT_COMPRESSION, Z_DEFLATED, MAX_WBITS + 16, 8, Z_DEFAULT_STRATEGY);
  deflate(&stream, Z_FINISH);
  out.length = stream.total_out;
  return out;
}

@implementation RCTModuleRegistry
+ (NSMutableDictionary *)modules {
  static NSMutableDictionary *modules = [NSMutableDictionary new];
  return modules;
}

- (id)moduleForName:(const char *)name {
  return [RCTModuleRegistry modules][@(name)];
}
@end

@implementation RCTBridge
@end

@implementation RCTBridgeProxy
@end

@implementation RCTEventEmitter
- (instancetype)initWithDisabledObservation {
  return [super init];
}

- (void)sendEventWithName:(NSString *)name body:(id)body {
  say(@{@"event" : name, @"payload" : body});
}
@end

@implementation RCTConvert
+ (NSString *)NSString:(id)json { return json; }
+ (NSNumber *)NSNumber:(id)json { return json; }
+ (NSDictionary *)NSDictionary:(id)json { return json; }
+ (NSArray *)NSDictionaryArray:(id)json { return json; }
+ (NSData *)NSData:(id)json { return [json dataUsingEncoding:NSUTF8StringEncoding]; }
+ (BOOL)BOOL:(id)json { return [json boolValue]; }
+ (NSTimeInterval)NSTimeInterval:(id)json { return [json doubleValue] / 1000; }
+ (NSURLRequest *)NSURLRequest:(id)json { return json ? [NSURLRequest requestWithURL:[self NSURL:json]] : nil; }

/**
 * What has no scheme is a path. Since iOS 17, NSURL escapes the characters that a URL cannot have, and GNUstep's
 * refuses them, so that is done here.
 */
+ (NSURL *)NSURL:(NSString *)text {
  if (!text) return nil;
  NSMutableString *escaped = [NSMutableString new];
  NSData *bytes = [text dataUsingEncoding:NSUTF8StringEncoding];
  const unsigned char *each = (const unsigned char *)bytes.bytes, *end = each + bytes.length;
  for (; each < end; each++) {
    bool isEscape = end - each > 2 && isxdigit(each[1]) && isxdigit(each[2]);
    bool isPlain = *each == '%' ? isEscape : *each > ' ' && *each < 0x7f && !strchr("\"<>[\\]^`{|}", *each);
    [escaped appendFormat:isPlain ? @"%c" : @"%%%02X", *each];
  }
  NSURL *url = [NSURL URLWithString:escaped];
  return url.scheme ? url : [NSURL fileURLWithPath:text];
}
@end
