use UnitTest;

var isReady = false;

proc usesSetUp(test: borrowed Test) throws {
  test.dependsOn(setsUp);
  test.assertTrue(isReady);
}

proc setsUp(test: borrowed Test) throws {
  isReady = true;
  test.assertEqual([1, 2], [1, 2]);
  test.assertNotEqual("1", 1);
  test.assertLessThan((1, 2), (1, 3));
  test.assertGreaterThan([2, 0], [1, 5]);
  test.assertLessThan(1, 2.5);
  test.assertEqual(2, 2.0);
  test.assertClose(0.1 + 0.2, 0.3);
  test.addNumLocales(1, 2);
}

proc fails(test: borrowed Test) throws do test.assertEqual(2 + 2, 5);
proc skips(test: borrowed Test) throws do test.skipIf(isReady, "not today");

UnitTest.main();
