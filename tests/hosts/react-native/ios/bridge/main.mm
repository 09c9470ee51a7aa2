// Runs React Native's native modules for a bundle in another process. A message on standard input is a call from
// JavaScript, `{ method, args, id }`, or what the network did, `{ task, what, value }`. One on standard output is
// `{ event, payload }`, an outcome, `{ id, value }` or `{ id, error }`, or for the network `{ start }` or `{ cancel }`.
#import <React/RCTBlobManager.h>
#import <React/RCTDataRequestHandler.h>
#import <React/RCTFileReaderModule.h>
#import <React/RCTFileRequestHandler.h>
#import <React/RCTHTTPRequestHandler.h>
#import <React/RCTNetworking.h>
#include <iostream>

/** What JavaScript calls. The real modules declare these only in their generated specs. */
@protocol Exported
- (void)sendRequest:(JS::NativeNetworkingIOS::SpecSendRequestQuery &)query callback:(RCTResponseSenderBlock)done;
- (void)abortRequest:(double)request;
- (void)clearCookies:(RCTResponseSenderBlock)done;
- (void)addNetworkingHandler;
- (void)release:(NSString *)blob;
- (void)readAsText:(NSDictionary *)blob
          encoding:(NSString *)name
           resolve:(RCTPromiseResolveBlock)resolve
            reject:(RCTPromiseRejectBlock)reject;
- (void)readAsDataURL:(NSDictionary *)blob resolve:(RCTPromiseResolveBlock)resolve reject:(RCTPromiseRejectBlock)reject;
@end

/** A stand-in for another module's handler. As the camera roll's, it serves `ph:` and `ph-upload:`. */
@interface PhotoHandler : NSObject <RCTURLRequestHandler>
@end

@implementation PhotoHandler
- (BOOL)canHandleRequest:(NSURLRequest *)request {
  return [request.URL.scheme isEqual:@"ph"] || [request.URL.scheme isEqual:@"ph-upload"];
}

- (id)sendRequest:(NSURLRequest *)request withDelegate:(id<RCTURLRequestDelegate>)delegate {
  dispatch_async(nil, ^{
    NSData *data = [NSFileManager files][request.URL.absoluteString];
    NSURLResponse *response = [[NSURLResponse alloc] initWithURL:request.URL
                                                        MIMEType:@"image/jpeg"
                                           expectedContentLength:-1
                                                textEncodingName:nil];
    [delegate URLRequest:request didReceiveResponse:response];
    if (data) [delegate URLRequest:request didReceiveData:data];
    [delegate URLRequest:request didCompleteWithError:data ? nil : RCTErrorWithMessage(@"There is no such asset.")];
  });
  return request;
}
@end

static void call(NSString *method, NSArray *args, NSNumber *number) {
  NSDictionary *modules = [RCTModuleRegistry modules];
  id<Exported> networking = modules[@"Networking"], reader = modules[@"FileReaderModule"];
  id blobs = modules[@"BlobModule"], first = args.firstObject;
  RCTPromiseResolveBlock resolve = ^(id value) { say(@{@"id" : number, @"value" : RCTNullIfNil(value)}); };
  RCTPromiseRejectBlock reject = ^(NSString *, NSString *why, NSError *) { say(@{@"id" : number, @"error" : why}); };
  RCTResponseSenderBlock callback = ^(NSArray *values) { resolve(values[0]); };
  JS::NativeNetworkingIOS::SpecSendRequestQuery query{first};

#define ON(name) if ([method isEqual:@ #name])
  ON(sendRequest) [networking sendRequest:query callback:callback];
  ON(abortRequest) [networking abortRequest:[first doubleValue]];
  ON(clearCookies) [networking clearCookies:callback];
  ON(addNetworkingHandler) [blobs addNetworkingHandler];
  ON(createFromParts) [blobs createFromParts:first withId:args[1]];
  ON(release) [blobs release:first];
  ON(readAsText) [reader readAsText:first encoding:args[1] resolve:resolve reject:reject];
  ON(readAsDataURL) [reader readAsDataURL:first resolve:resolve reject:reject];

  // What a test may do to the device, and ask of it.
  ON(putFile) {
    NSURL *url = [RCTConvert NSURL:first];
    [NSFileManager files][url.isFileURL ? url.path : first] = fromBase64(args[1]);
  }
  ON(storeBytes) resolve([blobs store:fromBase64(first)]);
  ON(blobIds) dispatch_async(nil, ^{ resolve([[blobs valueForKey:@"blobs"] allKeys]); });
}

static void startModules() {
  NSMutableDictionary *modules = [RCTModuleRegistry modules];
  RCTBlobManager *blobs = modules[@"BlobModule"] = [RCTBlobManager new];
  modules[@"HTTP"] = [RCTHTTPRequestHandler new];
  NSArray *handlers =
      @[ modules[@"HTTP"], [RCTDataRequestHandler new], [RCTFileRequestHandler new], blobs, [PhotoHandler new] ];
  modules[@"Networking"] = [[RCTNetworking alloc] initWithHandlersProvider:^(RCTModuleRegistry *) { return handlers; }];
  modules[@"FileReaderModule"] = [RCTFileReaderModule new];
  for (id<RCTBridgeModule> each in modules.allValues) {
    each.moduleRegistry = [RCTModuleRegistry new];
    if ([each respondsToSelector:@selector(setMethodQueue:)]) each.methodQueue = @"the shared queue";
  }
  [blobs initialize];
}

static void crash(NSException *error) {
  say(@{@"crash" : [NSString stringWithFormat:@"%@: %@", error.name, error.reason]});
  fflush(stdout);
  _exit(1);
}

void openPool();

int main() {
  openPool();
  NSSetUncaughtExceptionHandler(crash);
  startModules();
  std::ios::sync_with_stdio(false);
  // A line holds all the calls of one task of JavaScript. They are queued before any runs, which is the worst case.
  for (std::string line; std::getline(std::cin, line); fflush(stdout)) {
    for (NSDictionary *message in parseLine(line)) {
      dispatch_async(nil, ^{
        if (message[@"task"]) reportToSession(message[@"task"], message[@"what"], message[@"value"]);
        else call(message[@"method"], message[@"args"], message[@"id"]);
      });
    }
    drainQueue();
  }
}
